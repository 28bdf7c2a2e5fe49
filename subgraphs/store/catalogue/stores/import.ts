import { isDeepStrictEqual } from "node:util";
import { storeRow } from "../../../../domain/imports/rows.ts";
import { refuseDuplicate } from "../../../../platform/database/unique.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { type Importer, mapValidRows } from "../../../../platform/subgraph/import-staging.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { writeStoreWithRegions } from "../regions/regions.ts";
import { newEntranceCode, storeFinder } from "./stores.ts";

/** A row updates the store that has its code, or else the store that has its name. Otherwise it creates a store. */
export function storeImporter({ db }: Runtime): Importer<Transaction> {
  return {
    kind: "stores",
    async check(rows) {
      const findStore = await storeFinder(db);
      return mapValidRows(rows, (row) => {
        const store = parseInput(storeRow, row);
        const byCode = store.code ? findStore(store.code) : undefined;
        const byName = findStore(store.name);
        const existing = byCode ?? byName;
        const hasOtherCode = store.code && byName?.code && !byCode;
        if (byName && (byName !== existing || hasOtherCode))
          throw new Refusal("ALREADY_EXISTS", `Another store is named ${store.name}.`);
        if (existing && existing.currency !== store.currency)
          throw new Refusal(
            "CURRENCY_MISMATCH",
            `${existing.name} sells in ${existing.currency}, which cannot be changed.`,
          );
        return store;
      });
    },
    async store(tx, importId) {
      const counts = { created: 0, updated: 0, unchanged: 0 };
      const findStore = await storeFinder(tx);
      for (const { row } of await tx.importRow.findMany({ where: { importId }, orderBy: { position: "asc" } })) {
        const { area, code, ...rest } = storeRow.parse(row);
        const existing = (code && findStore(code)) || findStore(rest.name);
        const data = { ...rest, ...area, ...(code && { code }) };
        if (existing && isDeepStrictEqual(existing, { ...existing, ...data })) {
          counts.unchanged += 1;
          continue;
        }
        counts[existing ? "updated" : "created"] += 1;
        await writeStoreWithRegions(tx, () =>
          (existing
            ? tx.store.update({ where: { id: existing.id }, data })
            : tx.store.create({ data: { ...data, entranceCode: newEntranceCode(), regions: [] } })
          ).catch(refuseDuplicate(`Two rows have the name or the code of ${rest.name}.`, "rows")),
        );
      }
      return counts;
    },
  };
}
