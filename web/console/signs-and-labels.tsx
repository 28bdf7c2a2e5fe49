import { useQuery } from "@apollo/client/react";
import { Package, Printer, Store } from "lucide-react";
import { type ReactNode, useDeferredValue, useState } from "react";
import { EntranceDocument, ProductsDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { Barcode } from "../ui/barcode.tsx";
import { Field } from "../ui/form.tsx";
import { formatMoney, inGroupsOfFour, printedCode } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Wordmark } from "../ui/retailer.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { LoadedList } from "../ui/table.tsx";

const PRINT = (
  <button type="button" className="button primary" onClick={() => print()}>
    <Printer size={18} /> Print
  </button>
);

export function EntranceSign({ storeId }: { storeId: string }): ReactNode {
  const query = useQuery(EntranceDocument, { variables: { id: storeId } });
  return (
    <Page
      title="Entrance sign"
      lead={`The QR code links to ${location.origin}, so print this page from the address that shoppers use.`}
      actions={PRINT}
    >
      <Loaded query={query}>
        {({ store }) =>
          store ? (
            <div className="card sign">
              <Wordmark />
              <h2>Scan for today’s offers</h2>
              <Barcode
                kind="link"
                text={`${location.origin}/shop/enter/${store.entranceCode}`}
                label={`QR code that checks in to ${store.name}`}
              />
              <p>Or open {location.host}/shop, and type</p>
              <code>{inGroupsOfFour(store.entranceCode)}</code>
              <p className="muted">{store.name}</p>
            </div>
          ) : (
            <Empty icon={Store} title="Store not found" />
          )
        }
      </Loaded>
    </Page>
  );
}

export function ShelfLabels({ storeId }: { storeId: string }): ReactNode {
  const [search, setSearch] = useState("");
  const products = useList(ProductsDocument, { storeId, search: useDeferredValue(search) });
  return (
    <Page
      title="Shelf labels"
      lead="Labels with this store's prices. Only the labels shown here are printed."
      actions={PRINT}
    >
      <div className="columns filters screen-only">
        <Field
          name="search"
          label="Only these products"
          type="search"
          placeholder="Name, brand or barcode"
          onChange={(event) => setSearch(event.target.value)}
        />
      </div>
      <LoadedList list={products} empty={<Empty icon={Package} title="No products to label" />}>
        {(rows) => (
          <ul className="labels">
            {rows.map(({ gtin, name, price }) => (
              <li key={gtin} className="card stack tight">
                <span className="small">{name}</span>
                <strong className="label-price">{price ? formatMoney(price) : "Not for sale"}</strong>
                <Barcode kind="product" text={printedCode(gtin)} label={`Barcode of ${name}`} />
                <code>{printedCode(gtin)}</code>
              </li>
            ))}
          </ul>
        )}
      </LoadedList>
    </Page>
  );
}
