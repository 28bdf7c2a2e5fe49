import { useQuery } from "@apollo/client/react";
import { Package } from "lucide-react";
import type { ReactNode } from "react";
import {
  BrandServerDocument,
  BrandServerRegisterDocument,
  BrandServerRemoveDocument,
  MyProductsDocument,
  ProductContentSetDocument,
  type SpecInput,
} from "../../generated/operations/web.ts";
import { RefusalError, useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, TextAreaField } from "../ui/form.tsx";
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
  const set = useAction(ProductContentSetDocument);
  const register = useAction(BrandServerRegisterDocument);
  const remove = useAction(BrandServerRemoveDocument);
  const server = serverQuery.data?.brandServer;

  return (
    <Page
      title="Product content"
      lead={
        server
          ? `Content is copied from your own server, ${server.url}`
          : "What shoppers read when they scan your products."
      }
      actions={
        server ? (
          <ActionButton run={() => remove({}).then(() => serverQuery.refetch())}>Stop copying</ActionButton>
        ) : (
          <Dialog title="Use your own server">
            {() => (
              <Form
                submit="Register"
                onSubmit={(values) =>
                  register({ input: { url: values.text("url") } }).then(() => serverQuery.refetch())
                }
              >
                <Field
                  name="url"
                  label="GraphQL URL"
                  type="url"
                  hint="Your server's content replaces the content entered here."
                  required
                />
              </Form>
            )}
          </Dialog>
        )
      }
    >
      <ErrorNotice
        error={server?.problem && `Your content is not shown. The last attempt to copy it failed: ${server.problem}.`}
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
          Actions: ({ gtin: barcode, name, description, specs }) =>
            !server && (
              <Dialog title={`Edit ${name}`} buttonText="Edit" variant="small">
                {(close) => (
                  <Form
                    submit="Save"
                    onSubmit={(values) =>
                      set({
                        input: {
                          barcode,
                          description: values.optional("description"),
                          specs: parseSpecs(values.text("specs")),
                        },
                      })
                        .then(products.refetch)
                        .then(close)
                    }
                  >
                    <TextAreaField name="description" label="Description" defaultValue={description ?? ""} />
                    <TextAreaField
                      name="specs"
                      label="Specs"
                      rows={7}
                      hint="One per line, such as Weight: 9 kg."
                      defaultValue={specs?.map((spec) => `${spec.name}: ${spec.value}`).join("\n")}
                    />
                  </Form>
                )}
              </Dialog>
            ),
        }}
      />
    </Page>
  );
}
