import { useQuery } from "@apollo/client/react";
import { Package } from "lucide-react";
import type { ReactNode } from "react";
import {
  BrandServerDocument,
  BrandServerRegisterDocument,
  BrandServerRemoveDocument,
  MyProductsDocument,
  type MyProductsQuery,
  ProductContentSetDocument,
  type SpecInput,
} from "../../generated/operations/web.ts";
import { RefusalError, useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Checkbox, Field, Form, TextAreaField } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, ErrorNotice } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";

function parseSpecs(text: string): SpecInput[] {
  return text
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => {
      const [name, value] = line.split(/:(.*)/, 2);
      if (!name || !value)
        throw new RefusalError({ field: ["input", "specs"], message: `“${line}” needs a name, a colon and a value.` });
      return { name, value };
    });
}

export function Content(): ReactNode {
  const products = useList(MyProductsDocument, {});
  const serverQuery = useQuery(BrandServerDocument, { fetchPolicy: "no-cache" });
  const server = serverQuery.data?.brandServer;
  const refresh = (): Promise<unknown> => Promise.all([serverQuery.refetch(), products.refetch()]);

  return (
    <Page
      title="Product content"
      lead={
        server
          ? `Content is copied from your own server, ${server.url}. Where it gives nothing, shoppers read the fallback that you enter here.`
          : "What shoppers read when they scan your products."
      }
      actions={server ? <StopCopying done={refresh} /> : <UseOwnServer done={refresh} />}
    >
      <ErrorNotice
        error={
          server?.problem &&
          `Shoppers see only your fallback content. The last attempt to copy from your server failed: ${server.problem}.`
        }
      />
      <ListTable
        caption="Your products"
        list={products}
        keyOf={(product) => product.gtin}
        empty={<Empty icon={Package} title="The retailer has not assigned you a brand yet" />}
        columns={{
          Product: ({ name }) => <strong>{name}</strong>,
          Description: ({ description }) => description ?? <span className="muted">None</span>,
          Specs: ({ specs }) => specs?.length ?? 0,
          Actions: (product) => <EditContent product={product} fallback={Boolean(server)} done={products.refetch} />,
        }}
      />
    </Page>
  );
}

interface Done {
  done(): Promise<unknown>;
}

function UseOwnServer({ done }: Done): ReactNode {
  const register = useAction(BrandServerRegisterDocument);
  return (
    <Dialog title="Use your own server">
      {() => (
        <Form submit="Register" onSubmit={(values) => register({ input: { url: values.text("url") } }).then(done)}>
          <Field
            name="url"
            label="GraphQL URL"
            type="url"
            hint="The content entered here is kept. It shows wherever your server gives nothing, and while your server fails."
            required
          />
        </Form>
      )}
    </Dialog>
  );
}

function StopCopying({ done }: Done): ReactNode {
  const remove = useAction(BrandServerRemoveDocument);
  return (
    <Dialog title="Stop copying">
      {() => (
        <Form
          submit="Stop"
          onSubmit={(values) => remove({ input: { discardCopy: values.has("discardCopy") } }).then(done)}
        >
          <p>The last copy from your server stays, and you can edit it here.</p>
          <Checkbox name="discardCopy" label="Delete the copy instead, and go back to the fallback content" />
        </Form>
      )}
    </Dialog>
  );
}

type Product = MyProductsQuery["list"]["nodes"][number];

/** With `fallback`, the brand has its own server, so this edits the hosted content and not what shoppers see now. */
function EditContent({ product, fallback, done }: Done & { product: Product; fallback: boolean }): ReactNode {
  const set = useAction(ProductContentSetDocument);
  const content = fallback ? product.hostedContent : product;
  return (
    <Dialog
      title={fallback ? `Edit fallback for ${product.name}` : `Edit ${product.name}`}
      buttonText={fallback ? "Edit fallback" : "Edit"}
      variant="small"
    >
      {(close) => (
        <Form
          submit="Save"
          onSubmit={(values) => {
            const description = values.optional("description");
            const specs = parseSpecs(values.text("specs"));
            return set({ input: { barcode: product.gtin, description, specs, fallback } })
              .then(done)
              .then(close);
          }}
        >
          <TextAreaField name="description" label="Description" defaultValue={content?.description ?? ""} />
          <TextAreaField
            name="specs"
            label="Specs"
            rows={7}
            hint="One per line, such as Weight: 9 kg."
            defaultValue={content?.specs?.map((spec) => `${spec.name}: ${spec.value}`).join("\n")}
          />
        </Form>
      )}
    </Dialog>
  );
}
