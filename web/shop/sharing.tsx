import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import {
  type AudienceInput,
  ConsentSetDocument,
  type ConsentSetInput,
  MyChoicesDocument,
  type MyChoicesQuery,
  MyConsentsDocument,
  type MyConsentsQuery,
  type PartnerKind,
  type PrivacyNoticeQuery,
} from "../../generated/operations/web.ts";
import { useAction, useTask } from "../api/use-action.ts";
import { useVocabulary } from "../privacy/use-vocabulary.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Checkbox, type Option, SelectField } from "../ui/form.tsx";
import { PARTNER_KINDS } from "../ui/labels.ts";
import { Badge, ErrorNotice, Loaded } from "../ui/states.tsx";
import { ruleInWords } from "../wallet/sentences.ts";

type Notice = PrivacyNoticeQuery["privacyNotice"];

interface Audience {
  label: string;
  input: AudienceInput;
  /** Set for an outsourced campaign, which has one purpose and needs only some data categories. */
  only?: { purpose: string; data: string[] };
}

const EVERYONE = "Everyone";
const TRUSTED = "Partners that the store trusts";

function audiencesIn({ partners, campaigns }: Notice): Audience[] {
  const kinds = [...new Set<PartnerKind>(partners.map(({ kind }) => kind))];
  return [
    { label: EVERYONE, input: {} },
    { label: TRUSTED, input: { trusted: true } },
    ...kinds.map((partnerKind) => ({ label: PARTNER_KINDS[partnerKind], input: { partnerKind } })),
    ...partners.map(({ organization }) => ({ label: organization.name, input: { organizationId: organization.id } })),
    ...campaigns.map((campaign) => ({
      label: `Campaign: ${campaign.name}`,
      input: { campaignId: campaign.id },
      only: campaign,
    })),
  ];
}

export function Sharing({ notice }: { notice: Notice }): ReactNode {
  const audiences = audiencesIn(notice);
  const [chosen, setChosen] = useState(0);
  const { input: audience, only } = audiences[chosen] ?? { input: {} };
  const consents = useQuery(MyConsentsDocument, { variables: { audience }, fetchPolicy: "network-only" });
  const choices = useQuery(MyChoicesDocument, { fetchPolicy: "network-only" });
  const set = useAction(ConsentSetDocument);
  const { labelsOf } = useVocabulary();
  const choose = (input: ConsentSetInput): Promise<unknown> =>
    set({ input }).then(() => Promise.all([consents.refetch(), choices.refetch()]));

  return (
    <>
      <section className="card stack">
        <h2>Your choices</h2>
        <SelectField
          name="audience"
          label="Share with"
          options={audiences.map(({ label }, index): Option => [String(index), label])}
          value={chosen}
          onChange={(event) => setChosen(Number(event.target.value))}
        />
        <Loaded query={consents}>
          {({ myConsents }) => {
            const shown = myConsents.filter(({ category }) => only?.data.includes(category) ?? true);
            const purposes = only ? [only.purpose] : [...new Set(shown.map(({ purpose }) => purpose))];
            return purposes.map((purpose) => (
              <fieldset key={purpose} className="field">
                <legend>{labelsOf(purpose)}</legend>
                <ConsentCheckboxes
                  consents={shown.filter((consent) => consent.purpose === purpose)}
                  forPartners={notice.uses.some((use) => use.purpose === purpose && use.byPartners)}
                  choose={(input) => choose({ purpose, audience, ...input })}
                />
              </fieldset>
            ));
          }}
        </Loaded>
        <ActionButton
          confirm="Stop sharing everything, with everyone?"
          run={() => choose({ purpose: "ANY_PURPOSE", categories: ["PERSONAL_DATA"], granted: false })}
        >
          Stop all sharing
        </ActionButton>
      </section>
      <ConsentHistory choices={choices.data?.myChoices ?? []} />
    </>
  );
}

export function SharedWithStaff(): ReactNode {
  const consents = useQuery(MyConsentsDocument, { fetchPolicy: "network-only" });
  const set = useAction(ConsentSetDocument);
  return (
    <Loaded query={consents}>
      {({ myConsents }) => (
        <ConsentCheckboxes
          consents={myConsents.filter(({ purpose }) => purpose === "ADVICE")}
          choose={(input) => set({ input: { purpose: "ADVICE", ...input } }).then(() => consents.refetch())}
        />
      )}
    </Loaded>
  );
}

type Change = Omit<ConsentSetInput, "purpose">;

/**
 * The consent choices for one purpose. A checkbox shows the server's state, so it changes only after the server has
 * saved the choice.
 */
function ConsentCheckboxes({
  consents,
  forPartners,
  choose,
}: {
  consents: MyConsentsQuery["myConsents"];
  forPartners?: boolean;
  choose(change: Change): Promise<unknown>;
}): ReactNode {
  const task = useTask();
  const { labelsOf } = useVocabulary();
  const shared = consents.filter(({ granted }) => granted);
  const subcontractors = shared.length > 0 && shared.every((consent) => consent.subcontractors);
  const change = (input: Change) => () => void task.run(() => choose(input));
  return (
    <div>
      {consents.map(({ category, granted }) => (
        <Checkbox
          key={category}
          label={labelsOf(category)}
          checked={granted}
          onChange={change({ categories: [category], granted: !granted, subcontractors })}
        />
      ))}
      {forPartners && shared.length > 0 && (
        <Checkbox
          label="Also share with their subcontractors"
          checked={subcontractors}
          onChange={change({
            categories: shared.map(({ category }) => category),
            granted: true,
            subcontractors: !subcontractors,
          })}
        />
      )}
      <ErrorNotice error={task.error} />
    </div>
  );
}

function ConsentHistory({ choices }: { choices: MyChoicesQuery["myChoices"] }): ReactNode {
  const { labelsOf } = useVocabulary();
  if (choices.length === 0) return null;
  const lines = choices.map((choice) => ({ granted: choice.granted, text: ruleInWords(choice, labelsOf) }));
  return (
    <details className="card">
      <summary>All your choices, newest first</summary>
      <ul className="lines">
        {lines.map(({ granted, text }) => (
          <li key={text} className="small">
            <Badge tone={granted ? "good" : undefined}>{granted ? "Yes" : "No"}</Badge> {text}
          </li>
        ))}
      </ul>
    </details>
  );
}
