import { Package } from "lucide-react";
import { type ReactNode, useDeferredValue, useState } from "react";
import { Link } from "wouter";
import { toDecimal } from "../../domain/money/money.ts";
import {
  type CatalogueEntryFragment,
  CategoriesDocument,
  ProductSaveDocument,
  ProductsDocument,
  StockSetDocument,
  StorePriceSetDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form } from "../ui/form.tsx";
import { formatMoney, printedCode } from "../ui/format.ts";
import { categoryPath } from "../ui/labels.ts";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { StoreSelect, type StoreSummary, useStores } from "../ui/store-select.tsx";
import { ListTable } from "../ui/table.tsx";
import { DiscountBans } from "./discount-bans.tsx";
import { LabelLayouts } from "./files.tsx";

type Product = CatalogueEntryFragment;

export function Catalogue(): ReactNode {
  const [search, setSearch] = useState("");
  const [storeId, setStoreId] = useState("");
  const stores = useStores();
  const store = stores.find(({ id }) => id === storeId);
  const products = useList(ProductsDocument, { search: useDeferredValue(search), storeId: store?.id });
  const categories = useList(CategoriesDocument, {}, { allPages: true });
  const pathOf = (product?: Product): string =>
    product?.category ? categoryPath(product.category.handle, categories.data ?? []) : "";

  function form(close: () => void, product?: Product): ReactNode {
    const done = (): Promise<unknown> => Promise.all([products.refetch(), categories.refetch()]).then(close);
    if (store && product) return <PriceForm store={store} product={product} done={done} />;
    return (
      <ProductForm
        product={product}
        category={pathOf(product).replaceAll("›", ">")}
        currency={product?.price?.currency ?? stores[0]?.currency}
        done={done}
      />
    );
  }

  return (
    <Page
      title="Catalogue"
      lead={
        <>
          To load a whole file, go to <Link href="/files">Import and export</Link>.
        </>
      }
      actions={
        <>
          <Dialog title="Never discounted">{() => <DiscountBans />}</Dialog>
          <Dialog title="Scale labels">{() => <LabelLayouts />}</Dialog>
          <Dialog title="Add a product" variant="primary">
            {form}
          </Dialog>
        </>
      }
    >
      <div className="columns filters">
        <Field
          name="search"
          label="Search"
          type="search"
          placeholder="Name, brand or barcode"
          onChange={(event) => setSearch(event.target.value)}
        />
        <StoreSelect label="Prices" noStoreLabel="List prices" onChange={(event) => setStoreId(event.target.value)} />
      </div>
      <ListTable
        caption="Products"
        list={products}
        keyOf={(product) => product.gtin}
        empty={<Empty icon={Package} title={search ? "No product matches" : "The catalogue is empty"} />}
        columns={{
          Product: ({ name }) => <strong>{name}</strong>,
          Barcode: ({ gtin }) => <span className="figure">{printedCode(gtin)}</span>,
          Brand: ({ brand }) => brand?.name,
          Category: pathOf,
          Price: ({ price }) =>
            price ? <span className="figure">{formatMoney(price)}</span> : <span className="muted">None</span>,
          ...(storeId && { Stock: ({ stock }: Product) => stock?.quantity }),
          Actions: (product) => (
            <Dialog title={`Edit ${product.name}`} buttonText="Edit" variant="small">
              {(close) => form(close, product)}
            </Dialog>
          ),
        }}
      />
    </Page>
  );
}

function PriceField({ product, label, hint }: { product?: Product; label: string; hint: string }): ReactNode {
  return (
    <Field
      name="price"
      label={label}
      hint={hint}
      type="number"
      min={0}
      step="any"
      defaultValue={product?.price ? toDecimal(product.price) : ""}
    />
  );
}

function ProductForm({
  product,
  category,
  currency,
  done,
}: {
  product?: Product;
  category: string;
  currency?: string;
  done(): Promise<unknown>;
}): ReactNode {
  const save = useAction(ProductSaveDocument);
  return (
    <Form
      submit="Save"
      onSubmit={(values) => {
        const details = {
          barcode: values.text("barcode"),
          name: values.text("name"),
          brand: values.optional("brand"),
          category: values.optional("category"),
        };
        return save({
          input: { ...details, price: values.money("price", values.text("price.currency").toUpperCase()) },
        }).then(done);
      }}
    >
      <Field
        name="barcode"
        label="Barcode"
        inputMode="numeric"
        defaultValue={product && printedCode(product.gtin)}
        readOnly={product !== undefined}
        required
      />
      <Field name="name" label="Name" defaultValue={product?.name} required />
      <Field name="brand" label="Brand" defaultValue={product?.brand?.name} />
      <Field
        name="category"
        label="Category"
        hint="The full path, such as Electronics > Televisions."
        defaultValue={category}
      />
      <div className="columns">
        <PriceField product={product} label="List price" hint="Without a price, the till must supply one." />
        <Field name="price.currency" label="Currency" defaultValue={currency} />
      </div>
    </Form>
  );
}

function PriceForm({
  store,
  product,
  done,
}: {
  store: StoreSummary;
  product: Product;
  done(): Promise<unknown>;
}): ReactNode {
  const setPrice = useAction(StorePriceSetDocument);
  const setStock = useAction(StockSetDocument);
  const storeProduct = { storeId: store.id, barcode: product.gtin };
  return (
    <Form
      submit="Save"
      onSubmit={async (values) => {
        const price = values.money("price", store.currency);
        const quantity = values.number("quantity");
        const overstockAbove = values.number("overstockAbove");
        // Unchanged values are not sent, because a sale may have changed the stock since the form was opened.
        if (price?.minor !== product.price?.minor) await setPrice({ input: { ...storeProduct, price } });
        if (
          quantity !== (product.stock?.quantity ?? null) ||
          overstockAbove !== (product.stock?.overstockAbove ?? null)
        )
          await setStock({ input: { ...storeProduct, quantity, overstockAbove } });
        return done();
      }}
    >
      <PriceField
        product={product}
        label={`Price in ${store.name} (${store.currency})`}
        hint="Leave empty to use the list price."
      />
      <div className="columns">
        <Field
          name="quantity"
          label="In stock"
          hint="Leave empty if you do not track stock."
          type="number"
          defaultValue={product.stock?.quantity ?? ""}
        />
        <Field
          name="overstockAbove"
          label="Overstocked above"
          type="number"
          defaultValue={product.stock?.overstockAbove ?? ""}
        />
      </div>
    </Form>
  );
}
