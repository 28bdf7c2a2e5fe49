import type { ReactNode } from "react";
import {
  SubgraphApproveDocument,
  SubgraphRejectDocument,
  type SubgraphReviewQuery,
} from "../../generated/operations/web.ts";
import { RefusalError, useAction } from "../api/use-action.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Checkbox, Form, type FormValues, TextAreaField } from "../ui/form.tsx";
import { plural } from "../ui/format.ts";
import { ProblemList, useSchemaProblems } from "./problems.tsx";

export type ReviewedVersion = NonNullable<NonNullable<SubgraphReviewQuery["subgraph"]>["version"]>;

interface Props {
  version: ReviewedVersion;
  done(): Promise<unknown>;
}

/** Approves a version that waits, or rolls back to one that was live. */
export function Approval({ version, done }: Props): ReactNode {
  const approve = useAction(SubgraphApproveDocument);
  const problems = useSchemaProblems();
  const { id, number, state, review } = version;
  const isRollback = state === "RETIRED";
  const withoutRule = review.fields.filter(({ rule }) => !rule).length;
  const breaking = review.changes.filter((change) => change.breaking).length;

  async function submit(values: FormValues): Promise<void> {
    const isPublic = values.has("public");
    if (withoutRule > 0 && !isPublic) {
      throw new RefusalError({
        message:
          "A field with no access rule can be served only if it is open to everyone. Tick the box to allow that.",
      });
    }
    const question = `Version ${number} has ${plural(breaking, "breaking change")}, so apps that work now can fail. Make it live?`;
    if (breaking > 0 && !confirm(question)) return;
    await approve({ input: { subgraphId: id, public: isPublic } });
    await done();
  }

  return (
    <section className="card stack">
      <h2>{isRollback ? "Roll back" : "Approve"}</h2>
      <Form
        submit={isRollback ? `Roll back to version ${number}` : `Approve version ${number}`}
        onSubmit={(values) => problems.during(() => submit(values))}
      >
        <p>
          The API changes within seconds, with no restart.{" "}
          {isRollback && "Only the schema goes back. Make sure that the server still answers for these fields."}
        </p>
        {withoutRule > 0 && (
          <Checkbox
            name="public"
            label={`Open the ${plural(withoutRule, "field")} with no access rule to everyone, signed in or not`}
          />
        )}
        <ProblemList lines={problems.lines} />
      </Form>
    </section>
  );
}

export function RejectDialog({ version, done }: Props): ReactNode {
  const reject = useAction(SubgraphRejectDocument);
  return (
    <Dialog title={`Reject version ${version.number}`} buttonText="Reject" variant="danger">
      {() => (
        <Form
          submit="Reject"
          onSubmit={(values) =>
            reject({ input: { subgraphId: version.id, reason: values.optional("reason") } }).then(done)
          }
        >
          <TextAreaField name="reason" label="Reason" hint="The publisher can read this." maxLength={500} required />
        </Form>
      )}
    </Dialog>
  );
}
