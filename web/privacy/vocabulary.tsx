import { type ReactNode, useState } from "react";
import { type TermKind, TermSaveDocument } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, type FormValues, type Option, SelectField, TextAreaField } from "../ui/form.tsx";
import { Table } from "../ui/table.tsx";
import { useVocabulary } from "./use-vocabulary.ts";

const KINDS: [TermKind, string][] = [
  ["DATA", "Data category"],
  ["PURPOSE", "Purpose"],
  ["ROLE", "Role"],
];

export function Vocabulary(): ReactNode {
  const terms = useVocabulary();
  return (
    <section className="stack">
      <div className="spread">
        <h2>Privacy vocabulary</h2>
        <Dialog title="Add a term" variant="small">
          {(close) => <NewTerm done={close} />}
        </Dialog>
      </div>
      <Table
        caption="Data categories, purposes and roles"
        rows={KINDS.flatMap(([kind]) => terms.termsOfKind(kind))}
        keyOf={({ kind, id }) => kind + id}
        columns={{
          Term: ({ label, ranges }) => (
            <>
              <strong>{label}</strong> <span className="small muted">{ranges.join(" · ")}</span>
            </>
          ),
          ID: ({ id }) => <code>{id}</code>,
          "Parent term": ({ broader }) => broader && terms.labelsOf(broader),
          Synonyms: ({ equivalents }) => <span className="small muted">{equivalents.join(", ")}</span>,
        }}
      />
    </section>
  );
}

function NewTerm({ done }: { done(): void }): ReactNode {
  const terms = useVocabulary();
  const save = useAction(TermSaveDocument);
  const [kind, setKind] = useState<TermKind>("DATA");

  function add(values: FormValues): Promise<unknown> {
    const relation = { [values.text("relation")]: values.text("broader") };
    const ranges = values
      .text("ranges")
      .split("\n")
      .filter((range) => range.trim());
    return save({ input: { kind, id: values.text("id"), label: values.optional("label"), ranges, ...relation } })
      .then(terms.refetch)
      .then(done);
  }
  return (
    <Form submit="Add" onSubmit={add}>
      <SelectField
        name="kind"
        label="Type"
        options={KINDS}
        value={kind}
        onChange={(event) => setKind(event.target.value as TermKind)}
      />
      <div className="columns">
        <Field name="id" label="ID" hint="Such as HOUSEHOLD_SIZE." required />
        <Field name="label" label="Display name" />
      </div>
      <div className="columns">
        <SelectField
          name="relation"
          label="Relationship"
          options={[
            ["broader", "A kind of"],
            ["sameAs", "Another name for"],
          ]}
        />
        <SelectField
          key={kind}
          name="broader"
          label="Related term"
          defaultValue="ATTRIBUTES"
          options={terms.termsOfKind(kind).map(({ id, label }): Option => [id, label])}
        />
      </div>
      {kind === "DATA" && (
        <TextAreaField
          name="ranges"
          label="Ranges"
          hint="For a shopper attribute, such as age. Enter one range per line."
        />
      )}
    </Form>
  );
}
