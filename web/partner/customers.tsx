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
      lead="The details that your customers have agreed to share, so that the retailer can recognise them. The records are copied in bulk, and you are not told who was found."
      actions={
        <Dialog title={own ? "Edit your system" : "Register your system"} variant="primary">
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
                label="Fields in your records"
                ticked={own?.properties}
                options={registry.data?.identificationSchema.map(({ name, label }) => [name, label]) ?? []}
              />
              <SelectField name="source" label="Source" options={Object.entries(SOURCES)} defaultValue={own?.source} />
              <Field
                name="url"
                label="Your server's URL"
                hint="Leave empty if your records are hosted here."
                defaultValue={own?.url ?? ""}
              />
              <Field
                name="token"
                label="Your server's bearer token"
                type="password"
                autoComplete="off"
                hint="Enter it again each time you save."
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
