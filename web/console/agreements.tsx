import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import {
  type PartnerKind,
  PartnerNamesDocument,
  PartnerStandingDocument,
  PartnerStandingSetDocument,
  PrivacyPreferencesDocument,
  PrivacyPreferencesSetDocument,
  ServiceAgreementProposeDocument,
  ServiceAgreementsDocument,
  WorkTemplateDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { Agreements, PolicyMatch } from "../privacy/agreements.tsx";
import { useVocabulary } from "../privacy/use-vocabulary.ts";
import { Vocabulary } from "../privacy/vocabulary.tsx";
import { Dialog } from "../ui/dialog.tsx";
import {
  Checkbox,
  CheckboxGroup,
  Field,
  Form,
  type FormValues,
  type Option,
  SelectField,
  TextAreaField,
} from "../ui/form.tsx";
import { DATA_CATEGORIES, PARTNER_KINDS } from "../ui/labels.ts";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";

const EXAMPLE = '{"allow": [{"purposes": ["MARKETING"], "recipients": ["ours"], "retention": ["stated-purpose"]}]}';

const VIEWABLE = Object.entries(DATA_CATEGORIES).filter(([id]) => !/IDENTIFIER|PURCHASE|BRAND|PHONE/.test(id));

export function ServiceAgreements(): ReactNode {
  const agreements = useList(ServiceAgreementsDocument, {});
  const preferences = useQuery(PrivacyPreferencesDocument, { fetchPolicy: "network-only" });
  const partners = useList(PartnerNamesDocument, {}, { allPages: true }).data ?? [];
  const setPreferences = useAction(PrivacyPreferencesSetDocument);
  const [partnerId, setPartnerId] = useState("");

  return (
    <Page
      title="Agreements"
      lead="A partner can work with customers only if its privacy policy matches your preferences."
    >
      <div className="columns broad">
        <Loaded query={preferences}>
          {({ privacyPreferences }) => (
            <Form
              className="card stack"
              submit="Save preferences"
              success="Saved."
              onSubmit={(values) =>
                setPreferences({ input: { document: values.text("document") } }).then(() =>
                  Promise.all([preferences.refetch(), agreements.refetch()]),
                )
              }
            >
              <TextAreaField
                name="document"
                label="Your privacy preferences"
                hint="JSON, or APPEL rules."
                className="source"
                rows={12}
                defaultValue={privacyPreferences ?? EXAMPLE}
              />
            </Form>
          )}
        </Loaded>
        <div className="card stack">
          <SelectField
            name="partner"
            label="Check a partner's policy"
            value={partnerId}
            onChange={(event) => setPartnerId(event.target.value)}
            options={[["", "Choose a partner"], ...partners.map(({ id, name }): Option => [id, name])]}
          />
          {partnerId && (
            <PartnerStanding
              key={partnerId + preferences.data?.privacyPreferences}
              organizationId={partnerId}
              proposed={agreements.refetch}
            />
          )}
        </div>
      </div>
      <section className="stack">
        <h2>Service agreements</h2>
        <Agreements list={agreements} />
      </section>
      <Vocabulary />
    </Page>
  );
}

function PartnerStanding({
  organizationId,
  proposed,
}: {
  organizationId: string;
  proposed(): Promise<unknown>;
}): ReactNode {
  const set = useAction(PartnerStandingSetDocument);
  return (
    <Loaded query={useQuery(PartnerStandingDocument, { variables: { organizationId }, fetchPolicy: "no-cache" })}>
      {({ partnerStanding: standing }) =>
        standing && (
          <>
            <PolicyMatch match={standing.match} />
            {standing.policy && (
              <details>
                <summary>Partner's policy</summary>
                <pre className="source">{standing.policy}</pre>
              </details>
            )}
            <Form
              submit="Save"
              success="Saved."
              onSubmit={(values) =>
                set({
                  input: { organizationId, kind: values.text("kind") as PartnerKind, trusted: values.has("trusted") },
                })
              }
            >
              <SelectField
                name="kind"
                label="Category shown to shoppers"
                options={Object.entries(PARTNER_KINDS)}
                defaultValue={standing.kind}
              />
              {standing.match.matches && (
                <Checkbox
                  name="trusted"
                  label="Show to shoppers as a trusted partner"
                  defaultChecked={standing.trusted}
                />
              )}
            </Form>
            {standing.match.matches && (
              <Dialog title="Propose an agreement">
                {(close) => <Proposal organizationId={organizationId} done={() => proposed().then(close)} />}
              </Dialog>
            )}
          </>
        )
      }
    </Loaded>
  );
}

function Proposal({ organizationId, done }: { organizationId: string; done(): Promise<unknown> }): ReactNode {
  const propose = useAction(ServiceAgreementProposeDocument);
  const purposes = useVocabulary()
    .termsOfKind("PURPOSE")
    .filter(({ broader }) => broader);

  function send(values: FormValues): Promise<unknown> {
    const views = [
      { role: "AGENT", data: values.list("agent") },
      { role: "SUPERVISOR", data: values.list("supervisor") },
      { role: "DIALLER", data: values.has("dialler") ? ["PHONE"] : [] },
    ].filter(({ data }) => data.length > 0);
    const input = {
      organizationId,
      views,
      purposes: values.list("purposes"),
      leasesPerHour: values.number("leasesPerHour"),
      retentionDays: values.number("retentionDays"),
      otherSoftware: values.has("otherSoftware"),
      endsAt: values.endOfDay("endsAt"),
    };
    return propose({ input }).then(done);
  }
  return (
    <Loaded query={useQuery(WorkTemplateDocument)}>
      {({ workTemplate }) => (
        <Form submit="Propose" onSubmit={send}>
          <CheckboxGroup
            name="purposes"
            label="Purposes"
            options={purposes.map(({ id, label }): Option => [id, label])}
            ticked={["TELEMARKETING"]}
          />
          <CheckboxGroup
            name="agent"
            label="Data that a call agent may see"
            options={VIEWABLE}
            ticked={workTemplate.flatMap(({ views }) => views.flatMap(({ data }) => data))}
          />
          <CheckboxGroup name="supervisor" label="Additional data that a supervisor may see" options={VIEWABLE} />
          <Checkbox name="dialler" label="The partner's dialler receives the phone number" defaultChecked />
          <Checkbox name="otherSoftware" label="The partner may use its own software" />
          <div className="columns">
            <Field name="leasesPerHour" label="Maximum customers per hour" type="number" defaultValue={600} />
            <Field name="retentionDays" label="Delete data within (days)" type="number" defaultValue={30} />
            <Field name="endsAt" label="Last day" type="date" hint="Leave empty for one year." />
          </div>
        </Form>
      )}
    </Loaded>
  );
}
