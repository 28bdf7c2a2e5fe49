import { Handshake, Sparkles } from "lucide-react";
import type { ReactNode } from "react";
import {
  MemberBenefitVersionsDocument,
  MembershipAgreementProposeDocument,
  MembershipAgreementsDocument,
  MembershipTermsAcceptDocument,
  MembershipTermsEndDocument,
  type NegotiationFragment,
  PartnerNamesDocument,
} from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, type Option, SelectField, TextAreaField } from "../ui/form.tsx";
import { formatBenefit, formatEnum, formatMoneyShort, formatPeriod } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty, type Tone } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";
import { MemberBenefitForm } from "./benefit-form.tsx";

/**
 * The member benefits page, for the retailer, for a membership organisation, and for a brand asked to fund a benefit.
 */
export function MembershipTerms(): ReactNode {
  const { kind, rights } = useViewer();
  const mayPropose = kind === "ADMIN" || rights.includes("MEMBERS_MANAGE");
  const benefits = useList(MemberBenefitVersionsDocument, {});
  const organizationField = kind === "ADMIN" && <OrganizationSelect />;
  return (
    <Page
      title="Member benefits"
      lead="A benefit, or a change to it, takes effect when every party has accepted it."
      actions={
        mayPropose && (
          <Dialog title="Propose a benefit" variant="primary">
            {(close) => (
              <MemberBenefitForm done={() => benefits.refetch().then(close)}>{organizationField}</MemberBenefitForm>
            )}
          </Dialog>
        )
      }
    >
      <ListTable
        caption="Benefits"
        list={benefits}
        keyOf={({ id }) => id}
        empty={<Empty icon={Sparkles} title="No benefits yet" />}
        columns={{
          Benefit: ({ title, benefit, maxValue, coverage, ...period }) => (
            <>
              <strong>{title}</strong>
              <p className="small muted">
                {formatBenefit(benefit)}
                {maxValue && `, up to ${formatMoneyShort(maxValue)}`}. {coverage}. {formatPeriod(period)}
              </p>
            </>
          ),
          Members: ({ organization, tiers }) => organization.name + (tiers.length > 0 ? `: ${tiers.join(", ")}` : ""),
          "Funded by": ({ funder, budgets }) => (
            <>
              {funder.name}
              <p className="small muted">
                {budgets
                  .map(
                    ({ per, amount, count }) =>
                      `${formatEnum(per)}: ${amount ? formatMoneyShort(amount) : `${count} times`}`,
                  )
                  .join(", ") || "No budget"}
              </p>
            </>
          ),
          Version: ({ negotiation }) => <VersionStatus {...negotiation} />,
          Actions: (benefit) => (
            <NegotiationActions
              {...benefit.negotiation}
              termsId={benefit.id}
              name={benefit.title}
              done={benefits.refetch}
            >
              {mayPropose && (
                <Dialog title={`Revise ${benefit.title}`} buttonText="Revise" variant="small">
                  {(close) => <MemberBenefitForm previous={benefit} done={() => benefits.refetch().then(close)} />}
                </Dialog>
              )}
            </NegotiationActions>
          ),
        }}
      />
      {mayPropose && <Agreements>{organizationField}</Agreements>}
    </Page>
  );
}

function Agreements({ children }: { children: ReactNode }): ReactNode {
  const agreements = useList(MembershipAgreementsDocument, {});
  const propose = useAction(MembershipAgreementProposeDocument);
  return (
    <section className="stack">
      <div className="spread">
        <h2>Membership agreements</h2>
        <Dialog title="Propose an agreement">
          {(close) => (
            <Form
              submit="Propose"
              onSubmit={(values) => {
                const issuer = values.optional("outside.issuer");
                const outside = issuer
                  ? {
                      issuer,
                      vct: values.text("outside.vct"),
                      publicKey: values.text("outside.publicKey"),
                      proofUrl: values.optional("outside.proofUrl"),
                    }
                  : null;
                return propose({ input: { organizationId: values.optional("organizationId"), outside } })
                  .then(agreements.refetch)
                  .then(close);
              }}
            >
              {children}
              <p className="muted">Leave the fields below empty to host the members and their proofs here.</p>
              <Field name="outside.issuer" label="Outside issuer (iss)" />
              <Field name="outside.vct" label="Proof type (vct)" />
              <TextAreaField name="outside.publicKey" label="Issuer's public key (JWK)" className="source" rows={3} />
              <Field name="outside.proofUrl" label="URL where phones fetch proofs" type="url" />
            </Form>
          )}
        </Dialog>
      </div>
      <ListTable
        caption="Agreements"
        list={agreements}
        keyOf={({ id }) => id}
        empty={
          <Empty icon={Handshake} title="No agreements yet">
            An organisation's benefits apply only while it has an agreement.
          </Empty>
        }
        columns={{
          Organisation: ({ organization }) => <strong>{organization.name}</strong>,
          Issuer: ({ hosted, issuer, vct, publicKey, proofUrl }) =>
            hosted ? (
              "Hosted here"
            ) : (
              <details>
                <summary>{issuer}</summary>
                <p className="small source">{[vct, publicKey, proofUrl].join(" ")}</p>
              </details>
            ),
          Version: ({ negotiation }) => <VersionStatus {...negotiation} />,
          Actions: ({ id, organization, negotiation }) => (
            <NegotiationActions
              {...negotiation}
              termsId={id}
              name={`the agreement of ${organization.name}`}
              done={agreements.refetch}
            />
          ),
        }}
      />
    </section>
  );
}

function OrganizationSelect(): ReactNode {
  const partners = useList(PartnerNamesDocument, {}, { allPages: true }).data ?? [];
  return (
    <SelectField
      name="organizationId"
      label="Organisation"
      options={partners.map(({ id, name }): Option => [id, name])}
      required
    />
  );
}

const STATE_TONES: Partial<Record<NegotiationFragment["state"], Tone>> = { IN_FORCE: "good", PROPOSED: "warn" };

function VersionStatus({ version, state, awaiting }: NegotiationFragment): ReactNode {
  const words =
    state === "PROPOSED" ? `Waiting for ${awaiting.map(({ name }) => name).join(" and ")}` : formatEnum(state);
  return (
    <>
      {version} <Badge tone={STATE_TONES[state]}>{words}</Badge>
    </>
  );
}

function NegotiationActions({
  termsId,
  name,
  state,
  awaiting,
  done,
  children,
}: NegotiationFragment & { termsId: string; name: string; done(): Promise<unknown>; children?: ReactNode }): ReactNode {
  const { organization } = useViewer();
  const accept = useAction(MembershipTermsAcceptDocument);
  const end = useAction(MembershipTermsEndDocument);
  if (state === "SUPERSEDED" || state === "ENDED") return null;
  const verb = state === "PROPOSED" ? "Decline" : "End";
  return (
    <>
      {awaiting.some(({ id }) => id === organization?.id) && (
        <ActionButton
          variant="small primary"
          label={`Accept ${name}`}
          run={() => accept({ input: { termsId } }).then(done)}
        >
          Accept
        </ActionButton>
      )}
      {children}
      <ActionButton
        variant="small danger"
        label={`${verb} ${name}`}
        confirm={`${verb} ${name}?`}
        run={() => end({ input: { termsId } }).then(done)}
      >
        {verb}
      </ActionButton>
    </>
  );
}
