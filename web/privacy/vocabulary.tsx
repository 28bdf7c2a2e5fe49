import { type ReactNode, useState } from "react";
import { type TermKind, TermSaveDocument } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Choice, Field, Form, LongField, type Option, type Values } from "../ui/form.tsx";
import { Table } from "../ui/table.tsx";
import { useTerms } from "./use-vocabulary.ts";

const KINDS: [TermKind, string][] = [
  ["DATA", "Data category"],
  ["PURPOSE", "Purpose"],
  ["ROLE", "Role"],
];

export function Vocabulary(): ReactNode {
  const terms = useTerms();
  return (
    <section className="stack">
      <div className="spread">
        <h2>Terms</h2>
        <Dialog title="Add a term" look="small">
          {(close) => <NewTerm done={close} />}
        </Dialog>
      </div>
      <Table
        caption="Data categories, purposes and roles"
        rows={KINDS.flatMap(([kind]) => terms.of(kind))}
        keyOf={({ kind, id }) => kind + id}
        columns={{
          Term: ({ label, ranges }) => (
            <>
              <strong>{label}</strong> <span className="small muted">{ranges.join(" · ")}</span>
            </>
          ),
          Id: ({ id }) => <code>{id}</code>,
          "A kind of": ({ broader }) => broader && terms.say(broader),
          "Also called": ({ equivalents }) => <span className="small muted">{equivalents.join(", ")}</span>,
        }}
      />
    </section>
  );
}

function NewTerm({ done }: { done(): void }): ReactNode {
  const terms = useTerms();
  const save = useAction(TermSaveDocument);
  const [kind, setKind] = useState<TermKind>("DATA");

  function add(values: Values): Promise<unknown> {
    const place = { [values.text("relation")]: values.text("broader") };
    const ranges = values
      .text("ranges")
      .split("\n")
      .filter((range) => range.trim());
    return save({ input: { kind, id: values.text("id"), label: values.optional("label"), ranges, ...place } })
      .then(terms.refetch)
      .then(done);
  }
  return (
    <Form submit="Add" onSubmit={add}>
      <Choice
        name="kind"
        label="Kind"
        options={KINDS}
        value={kind}
        onChange={(event) => setKind(event.target.value as TermKind)}
      />
      <div className="columns">
        <Field name="id" label="Id" hint="Such as HOUSEHOLD_SIZE." required />
        <Field name="label" label="Name for people" />
      </div>
      <div className="columns">
        <Choice
          name="relation"
          label="It is"
          options={[
            ["broader", "A kind of"],
            ["sameAs", "Another name for"],
          ]}
        />
        <Choice
          key={kind}
          name="broader"
          label="This term"
          defaultValue="ATTRIBUTES"
          options={terms.of(kind).map(({ id, label }): Option => [id, label])}
        />
      </div>
      {kind === "DATA" && (
        <LongField name="ranges" label="Ranges" hint="For an attribute of the chain's: one to a line." />
      )}
    </Form>
  );
}
