import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { ChainLookDocument, ChainUpdateDocument, type ChainUpdateInput } from "../../generated/operations/web.ts";
import { RefusalError, useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Field, Form, type FormValues } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";

const MAX_LOGO_BYTES = 200 * 1024;

export function Appearance(): ReactNode {
  const update = useAction(ChainUpdateDocument);
  // Reload the whole page, so that the browser fetches the new logo.
  const apply = (input: ChainUpdateInput): Promise<void> => update({ input }).then(() => location.reload());

  async function save(values: FormValues): Promise<void> {
    const file = values.file("logo");
    if (file && file.size > MAX_LOGO_BYTES)
      throw new RefusalError({ field: ["input", "logo"], message: "The logo must be at most 200 KB." });
    return apply({
      name: values.text("name"),
      color: values.text("color"),
      ...(file && { logo: await asDataUrl(file) }),
    });
  }

  return (
    <Page
      title="Appearance"
      lead="Your name, colour and logo appear on every page, and with the shop app on a phone's home screen."
    >
      <Loaded query={useQuery(ChainLookDocument)}>
        {({ chain: retailer }) => (
          <div className="columns broad">
            <Form className="card stack" submit="Save" onSubmit={save}>
              <Field name="name" label="Retailer name" defaultValue={retailer.name} required />
              <Field
                name="color"
                label="Colour"
                type="color"
                hint="Text colours are adjusted automatically to stay readable."
                defaultValue={retailer.color}
              />
              <Field
                name="logo"
                label="Logo"
                type="file"
                accept="image/png,image/jpeg,image/webp,image/svg+xml"
                hint="Square, at least 512 pixels wide, and up to 200 KB."
              />
            </Form>
            <div className="empty">
              <img src="/logo" alt="Current logo" width={96} height={96} />
              <ActionButton variant="quiet" run={() => apply({ logo: null })}>
                Use the default logo
              </ActionButton>
            </div>
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function asDataUrl(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(new RefusalError({ message: "The file could not be read." }));
    reader.readAsDataURL(file);
  });
}
