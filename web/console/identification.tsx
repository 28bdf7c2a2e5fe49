import { useQuery } from "@apollo/client/react";
import { UserRoundCheck } from "lucide-react";
import type { ReactNode } from "react";
import {
  IdentityLinkConfirmDocument,
  IdentityLinkRejectDocument,
  type MatchingMethod,
  MatchingSettingsDocument,
  MatchingSettingsSetDocument,
  ReviewQueueDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { propertyLabel } from "../identification/labels.ts";
import { Registry, useRegistry } from "../identification/registry.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, SelectField } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Badge, Empty, Loaded, type Tone } from "../ui/states.tsx";
import { LoadedList, Table } from "../ui/table.tsx";

export function Identification(): ReactNode {
  return (
    <Page
      title="Record matching"
      lead="Finds consenting shoppers in the customer records that brands share. A brand never learns who was found."
      actions={<Dialog title="Matching settings">{() => <MatchingSettings />}</Dialog>}
    >
      <h2>Registered systems</h2>
      <Registry registry={useRegistry()} />
      <h2>Matches to review</h2>
      <ReviewQueue />
    </Page>
  );
}

/** A positive weight is evidence for a match, and a negative weight is evidence against it. */
function toneOfWeight(weight: number): Tone | undefined {
  if (weight > 1) return "good";
  return weight < -1 ? "warn" : undefined;
}

function ReviewQueue(): ReactNode {
  const queue = useList(ReviewQueueDocument, {});
  const confirm = useAction(IdentityLinkConfirmDocument);
  const reject = useAction(IdentityLinkRejectDocument);
  const valueIn = (values: object | null | undefined, property: string): ReactNode =>
    Object.entries(values ?? {}).find(([name]) => name === property)?.[1];
  return (
    <LoadedList
      list={queue}
      empty={
        <div className="card">
          <Empty icon={UserRoundCheck} title="No matches to review" />
        </div>
      }
    >
      {(links) =>
        links.map(({ id: linkId, organization, probability, evidence, shopper, record }) => (
          <article key={linkId} className="card stack">
            <div className="spread wrap">
              <h3>
                Is this shopper {organization.name}'s customer?{" "}
                <Badge tone="warn">{Math.floor(100 * (probability ?? 0))}% likely</Badge>
              </h3>
              <div className="row">
                <ActionButton variant="primary small" run={() => confirm({ input: { linkId } }).then(queue.refetch)}>
                  Same person
                </ActionButton>
                <ActionButton
                  variant="small"
                  confirm="Reject this match? This cannot be undone."
                  run={() => reject({ input: { linkId } }).then(queue.refetch)}
                >
                  Someone else
                </ActionButton>
              </div>
            </div>
            <Table
              caption={`The two records of link ${linkId.slice(0, 8)}`}
              rows={evidence}
              keyOf={({ property }) => property}
              columns={{
                Field: ({ property }) => propertyLabel(property),
                "Our record": ({ property }) => valueIn(shopper, property),
                "Supplier's record": ({ property }) => valueIn(record, property),
                Comparison: ({ outcome, weight }) => <Badge tone={toneOfWeight(weight)}>{outcome}</Badge>,
                Weight: ({ weight }) => <span className="figure">{weight.toFixed(1)}</span>,
              }}
            />
          </article>
        ))
      }
    </LoadedList>
  );
}

function MatchingSettings(): ReactNode {
  const set = useAction(MatchingSettingsSetDocument);
  const withoutTypenames = <Value,>(value: Value): Value =>
    JSON.parse(JSON.stringify(value, (key, inner: unknown) => (key === "__typename" ? undefined : inner))) as Value;
  return (
    <Loaded query={useQuery(MatchingSettingsDocument, { fetchPolicy: "no-cache" })}>
      {({ matchingSettings: { method, paper } }) => (
        <Form
          submit="Save"
          success="Saved. All shoppers are being matched again."
          onSubmit={(values) =>
            set({
              input: {
                method: values.text("method") as MatchingMethod,
                paper: { ...withoutTypenames(paper), threshold: values.number("paper.threshold") },
              },
            })
          }
        >
          <SelectField
            name="method"
            label="Method"
            hint="The Carmagnola and Cena method mistakes twins, and strangers with the same user name, for one person."
            defaultValue={method}
            options={[
              ["PROBABILISTIC", "Probabilistic"],
              ["PAPER", "Carmagnola and Cena"],
            ]}
          />
          <Field
            name="paper.threshold"
            label="Threshold for Carmagnola and Cena"
            type="number"
            min={0}
            max={1}
            step="any"
            defaultValue={paper.threshold}
          />
        </Form>
      )}
    </Loaded>
  );
}
