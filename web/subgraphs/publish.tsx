import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import {
  SubgraphCheckDocument,
  type SubgraphDifferenceFragment,
  SubgraphPublishDocument,
  type SubgraphPublishInput,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form } from "../ui/form.tsx";
import { Changes, Notes } from "./difference.tsx";
import { ProblemList, useSchemaProblems } from "./problems.tsx";
import { versionPath } from "./status.tsx";
import { useIsReviewer } from "./use-is-reviewer.ts";

/** With `existing`, it publishes a new version of that subgraph. */
export function PublishDialog({ existing }: { existing?: SubgraphPublishInput }): ReactNode {
  const isReviewer = useIsReviewer();
  const titleForNew = isReviewer ? "Publish your own subgraph" : "Publish a subgraph";
  return (
    <Dialog title={existing ? "Publish a new version" : titleForNew} variant="primary">
      {() => <PublishForm existing={existing} />}
    </Dialog>
  );
}

/** The first submit checks the server. The second publishes it, unless the name or the URL has changed since. */
function PublishForm({ existing }: { existing?: SubgraphPublishInput }): ReactNode {
  const isReviewer = useIsReviewer();
  const [, navigate] = useLocation();
  const check = useAction(SubgraphCheckDocument);
  const publish = useAction(SubgraphPublishDocument);
  const problems = useSchemaProblems();
  const [input, setInput] = useState(existing ?? { name: "", url: "" });
  const [checked, setChecked] = useState<{ input: SubgraphPublishInput; review: SubgraphDifferenceFragment }>();
  const [isWaiting, setIsWaiting] = useState(false);
  const review = checked?.input === input ? checked.review : undefined;
  const nameHint = isReviewer
    ? "Letters, digits and hyphens, such as stock."
    : "Letters and digits, such as acme. Your types and fields must begin with it.";

  async function submit(): Promise<void> {
    if (review) {
      const { subgraph } = await publish({ input });
      if (subgraph) navigate(versionPath(subgraph));
    } else {
      const result = await check({ input });
      if (result.review) setChecked({ input, review: result.review });
    }
  }

  return (
    <Form
      submit={review ? "Publish" : "Check"}
      onSubmit={() => {
        setIsWaiting(true);
        return problems.during(submit).finally(() => setIsWaiting(false));
      }}
    >
      <Field
        name="name"
        label="Name"
        hint={existing ? undefined : nameHint}
        value={input.name}
        onChange={(event) => setInput({ ...input, name: event.target.value })}
        readOnly={Boolean(existing)}
        autoCapitalize="none"
        required
      />
      <Field
        name="url"
        label="GraphQL URL"
        type="url"
        hint="An Apollo Federation 2 server. The retailer's operator must allow its host."
        value={input.url}
        onChange={(event) => setInput({ ...input, url: event.target.value })}
        required
      />
      <p role="status" className="muted">
        {isWaiting && "Reading and checking the schema. This takes a few seconds."}
        {!isWaiting && review && !problems.lines.length && "The schema can be published. It then waits for approval."}
      </p>
      <ProblemList lines={problems.lines} />
      {review && (
        <>
          <h3>Changes</h3>
          <Changes changes={review.changes} />
          {review.notes.length > 0 && (
            <>
              <h3>Notes</h3>
              <Notes notes={review.notes} />
            </>
          )}
        </>
      )}
    </Form>
  );
}
