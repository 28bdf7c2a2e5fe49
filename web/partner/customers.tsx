import { type ReactNode, useState } from "react";
import { IdentificationSystemSaveDocument, type ModelSource } from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { useAction } from "../api/use-action.ts";
import { ExportFile, ImportFile } from "../files/import.tsx";
import { Registry, SOURCES, useRegistry } from "../identification/registry.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { CheckboxGroup, Field, Form, SelectField } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";

export function Customers(): ReactNode {
  const registry = useRegistry();
  const save = useAction(IdentificationSystemSaveDocument);
  const [kind, setKind] = useState("people");
  const id = useViewer().organization?.id ?? "";
  const own = registry.data?.identificationSystems.find((system) => system.id === id);
  return (
    <Page
      title="Registered customers"
      lead="What your customers have released, so that the store can recognise them. It is copied in bulk, and you are not told who was found."
      actions={
        <Dialog title={own ? "Change your entry" : "List your system"} variant="primary">
          {(close) => (
            <Form
              submit="Save"
              onSubmit={(values) =>
                save({
                  input: {
                    properties: values.list("properties"),
                    source: values.text("source") as ModelSource,
                    url: values.optional("url"),
                    token: values.optional("token"),
                  },
                })
                  .then(() => registry.refetch())
                  .then(close)
              }
            >
              <CheckboxGroup
                name="properties"
                label="What you hold"
                ticked={own?.properties}
                options={registry.data?.identificationSchema.map(({ name, label }) => [name, label]) ?? []}
              />
              <SelectField
                name="source"
                label="Where it is"
                options={Object.entries(SOURCES)}
                defaultValue={own?.source}
              />
              <Field
                name="url"
                label="Your server's URL"
                hint="Leave it empty for a hosted model."
                defaultValue={own?.url ?? ""}
              />
              <Field
                name="token"
                label="Its bearer token"
                type="password"
                autoComplete="off"
                hint="Give it again with each change."
              />
            </Form>
          )}
        </Dialog>
      }
    >
      <Registry registry={registry} editableSystemId={id} />
      <div className="spread wrap">
        <SelectField
          name="kind"
          label="Hosted records"
          options={[
            ["people", "People"],
            ["registrations", "Registrations and warranties"],
          ]}
          onChange={(event) => setKind(event.target.value)}
        />
        <ExportFile kind={kind} />
      </div>
      <ImportFile key={kind} kind={kind} />
    </Page>
  );
}
