import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import { LabelLayoutsDocument, LabelLayoutsSetDocument } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { ExportFile, ImportFile } from "../files/import.tsx";
import { Field, Form, SelectField } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";

const KINDS = {
  products: "Products",
  stores: "Stores",
  prices: "Store prices and stock",
  customers: "Customers",
  cards: "Loyalty cards",
  purchases: "Purchases",
};

export function Files(): ReactNode {
  const [kind, setKind] = useState("products");
  return (
    <Page
      title="Import and export"
      lead="Import files from your other systems without reformatting them. Files exported here can be imported again unchanged."
      actions={<ExportFile kind={kind} />}
    >
      <div className="columns filters">
        <SelectField
          name="kind"
          label="Record type"
          options={Object.entries(KINDS)}
          onChange={(event) => setKind(event.target.value)}
        />
      </div>
      <ImportFile key={kind} kind={kind} />
    </Page>
  );
}

export function LabelLayouts(): ReactNode {
  const set = useAction(LabelLayoutsSetDocument);
  const query = useQuery(LabelLayoutsDocument, { fetchPolicy: "no-cache" });
  return (
    <Loaded query={query}>
      {({ labelLayouts }) => (
        <Form submit="Save" success="Saved." onSubmit={(values) => set({ input: { layouts: values.list("layouts") } })}>
          <Field
            name="layouts"
            label="Layouts"
            hint="A country, such as DE, or patterns such as 23IIIIIIW.WWW: I is the item, W kilograms, P the price and N pieces."
            defaultValue={labelLayouts.join(", ")}
          />
          <p className="small muted">
            In the catalogue, enter such a product's barcode with zeros for the weight, price or count, and its price
            per kilogram or per piece.
          </p>
        </Form>
      )}
    </Loaded>
  );
}
