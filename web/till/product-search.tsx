import { useQuery } from "@apollo/client/react";
import { type ReactNode, useDeferredValue, useState } from "react";
import { TillSearchDocument } from "../../generated/operations/web.ts";
import { Field } from "../ui/form.tsx";
import { formatMoney, printedCode } from "../ui/format.ts";
import { Loaded } from "../ui/states.tsx";
import type { Line } from "./basket.ts";

/** Finds a product that has no barcode, or whose barcode will not scan. */
export function ProductSearch({
  storeId,
  currency,
  add,
}: {
  storeId: string;
  currency: string;
  add(line: Partial<Line>): void;
}): ReactNode {
  const [typed, setTyped] = useState("");
  const search = useDeferredValue(typed.trim());
  const query = useQuery(TillSearchDocument, {
    variables: { search, storeId },
    skip: !search,
    fetchPolicy: "no-cache",
  });
  return (
    <div className="stack">
      <Field
        name="search"
        label="Name, brand, barcode or SKU"
        type="search"
        autoComplete="off"
        autoFocus
        onChange={(event) => setTyped(event.target.value)}
      />
      {search && (
        <Loaded query={query}>
          {({ products, articles }) => {
            const found = [
              ...products.nodes.map(({ gtin, name, price }) => ({
                code: printedCode(gtin),
                name,
                price,
                line: { barcode: gtin, name },
              })),
              ...articles.nodes.map(({ sku, name, price }) => ({ code: sku, name, price, line: { sku, name } })),
            ];
            return (
              <div className="stack tight">
                {found.map(({ code, name, price, line }) => (
                  <button key={code} type="button" className="button found" onClick={() => add(line)}>
                    <span>
                      {name} <small className="muted">{code}</small>
                    </span>
                    <span className="figure">{price?.currency === currency ? formatMoney(price) : "No price"}</span>
                  </button>
                ))}
                {found.length === 0 && <p className="muted">No product matches.</p>}
                {(products.pageInfo.hasNextPage || articles.pageInfo.hasNextPage) && (
                  <p className="small muted">There are more results. Type more of the name.</p>
                )}
              </div>
            );
          }}
        </Loaded>
      )}
    </div>
  );
}
