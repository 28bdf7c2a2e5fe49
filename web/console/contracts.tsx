import { type ReactNode, useState } from "react";
import {
  type ContractFragment,
  ContractKeyRotateDocument,
  ContractSignDocument,
  ContractUpdateDocument,
  GrantRevokeDocument,
  TiersDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { readTerms, TermsFields, TermsSummary } from "../grants/terms.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, type FormValues, SelectField } from "../ui/form.tsx";
import { formatDate } from "../ui/format.ts";
import { Badge, Loaded } from "../ui/states.tsx";

function Dates({ hint }: { hint: string }): ReactNode {
  return (
    <div className="columns">
      <Field name="startsAt" label="First day" type="date" hint={hint} />
      <Field name="endsAt" label="Last day" type="date" />
    </div>
  );
}

/** Reads the contract's period as whole days, in this browser's time zone. */
function readDates(values: FormValues): { startsAt?: string; endsAt?: string } {
  const first = values.optional("startsAt");
  return { startsAt: first ? new Date(`${first}T00:00`).toISOString() : undefined, endsAt: values.endOfDay("endsAt") };
}

export function NewContract({ organizationId, done }: { organizationId: string; done(): Promise<unknown> }): ReactNode {
  const sign = useAction(ContractSignDocument);
  const [handle, setHandle] = useState("regular");
  return (
    <Loaded query={useList(TiersDocument, {}, { allPages: true })}>
      {(tiers) => {
        const tier = tiers.find((candidate) => candidate.handle === handle);
        return (
          <Form
            submit="Sign"
            onSubmit={(values) =>
              sign({
                input: {
                  organizationId,
                  tier: handle,
                  publicKey: values.text("publicKey"),
                  ...readDates(values),
                  ...readTerms(values, tier?.limits),
                },
              }).then(done)
            }
          >
            <Field name="publicKey" label="Partner's public key" autoComplete="off" required />
            <SelectField
              name="tier"
              label="Tier"
              value={handle}
              options={tiers.map((each) => [each.handle, each.name])}
              onChange={(event) => setHandle(event.target.value)}
            />
            <Dates hint="Leave the dates empty for one year from now." />
            {tier && <TermsFields key={handle} rights={tier.rights} limits={tier.limits} />}
          </Form>
        );
      }}
    </Loaded>
  );
}

export function ContractCard({
  contract,
  refresh,
}: {
  contract: ContractFragment;
  refresh(): Promise<unknown>;
}): ReactNode {
  const update = useAction(ContractUpdateDocument);
  const rotate = useAction(ContractKeyRotateDocument);
  const revoke = useAction(GrantRevokeDocument);
  const { id: contractId, tier, rights, limits, startsAt, endsAt, publicKey, grant } = contract;
  return (
    <section className="card stack">
      <div className="spread wrap">
        <h2>
          {tier}, {formatDate(startsAt)} to {formatDate(endsAt)}
        </h2>
        {grant.revokedAt ? (
          <Badge>Revoked</Badge>
        ) : (
          <div className="row">
            <Dialog title="Change terms" variant="small">
              {(close) => (
                <Form
                  submit="Apply changes"
                  onSubmit={(values) =>
                    update({ input: { contractId, ...readDates(values), ...readTerms(values, limits) } })
                      .then(refresh)
                      .then(close)
                  }
                >
                  <Dates hint="Leave the dates empty to keep them unchanged." />
                  <TermsFields rights={rights} limits={limits} />
                </Form>
              )}
            </Dialog>
            <Dialog title="Replace key" variant="small">
              {(close) => (
                <Form
                  submit="Replace"
                  onSubmit={(values) =>
                    rotate({ input: { contractId, publicKey: values.text("publicKey") } })
                      .then(refresh)
                      .then(close)
                  }
                >
                  <Field
                    name="publicKey"
                    label="New public key"
                    hint="The subcontractors listed here keep their access."
                    autoComplete="off"
                    required
                  />
                </Form>
              )}
            </Dialog>
            <ActionButton
              variant="small danger"
              confirm="End this contract, for its subcontractors too? It cannot be undone."
              run={() => revoke({ input: { grantId: grant.id } }).then(refresh)}
            >
              End contract
            </ActionButton>
          </div>
        )}
      </div>
      <TermsSummary rights={rights} limits={limits} />
      <code className="muted">{publicKey}</code>
    </section>
  );
}
