import { isDeepStrictEqual } from "node:util";
import { storeRow } from "../../../../domain/imports/rows.ts";
import { refuseDuplicate } from "../../../../platform/database/unique.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { eachRow, type Importer } from "../../../../platform/subgraph/import-staging.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { placingStore } from "../regions/regions.ts";
import { newEntranceCode, storesByName } from "./stores.ts";

/** A row is the store with its code, or else the one with its name. */
export function storeImporter({ db }: Runtime): Importer<Transaction> {
  return {
    kind: "stores",
    async check(rows) {
      const storeNamed = await storesByName(db);
      return eachRow(rows, (row) => {
        const store = parseInput(storeRow, row);
        const coded = store.code ? storeNamed(store.code) : undefined;
        const named = storeNamed(store.name);
        const known = coded ?? named;
        if (named && (named !== known || (store.code && named.code && !coded)))
          throw new Refusal("ALREADY_EXISTS", `Another store is named ${store.name}.`);
        if (known && known.currency !== store.currency)
          throw new Refusal("CURRENCY_MISMATCH", `${known.name} sells in ${known.currency}, which cannot be changed.`);
        return store;
      });
    },
    async store(tx, importId) {
      const counts = { created: 0, updated: 0, unchanged: 0 };
      const storeNamed = await storesByName(tx);
      for (const { row } of await tx.importRow.findMany({ where: { importId }, orderBy: { position: "asc" } })) {
        const { area, code, ...rest } = storeRow.parse(row);
        const known = (code && storeNamed(code)) || storeNamed(rest.name);
        const data = { ...rest, ...area, ...(code && { code }) };
        const outcome = !known ? "created" : isDeepStrictEqual(known, { ...known, ...data }) ? "unchanged" : "updated";
        counts[outcome] += 1;
        if (outcome === "unchanged") continue;
        await placingStore(tx, () =>
          (known
            ? tx.store.update({ where: { id: known.id }, data })
            : tx.store.create({ data: { ...data, entranceCode: newEntranceCode(), regions: [] } })
          ).catch(refuseDuplicate(`Two rows have the name or the code of ${rest.name}.`, "rows")),
        );
      }
      return counts;
    },
  };
}
