import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import {
  type AgreementFragment,
  ServiceAgreementsDocument,
  type StageFragment,
  WorkCampaignCreateDocument,
  WorkTemplateDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { useVocabulary } from "../privacy/use-vocabulary.ts";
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
import { Loaded } from "../ui/states.tsx";

const BLANK_STAGE: StageFragment = { name: "", onConnection: false, sensitive: false, views: [] };

export function NewWork({ done }: { done(): Promise<unknown> }): ReactNode {
  const template = useQuery(WorkTemplateDocument);
  return (
    <Loaded query={useList(ServiceAgreementsDocument, {}, { allPages: true })}>
      {(all) => {
        const signed = all.filter(({ state }) => state === "SIGNED");
        if (signed.length === 0)
          return <p>Outsourced work needs a signed service agreement. Propose one under Agreements.</p>;
        return (
          <Loaded query={template}>
            {({ workTemplate }) => <WorkForm agreements={signed} template={workTemplate} done={done} />}
          </Loaded>
        );
      }}
    </Loaded>
  );
}

function WorkForm({
  agreements,
  template,
  done,
}: {
  agreements: AgreementFragment[];
  template: StageFragment[];
  done(): Promise<unknown>;
}): ReactNode {
  const create = useAction(WorkCampaignCreateDocument);
  const { labelsOf, attributes } = useVocabulary();
  const [agreementId, setAgreementId] = useState(agreements[0]?.id ?? "");
  const [stages, setStages] = useState(template);
  const { views: agreedViews = [], purposes = [] } = agreements.find(({ id }) => id === agreementId) ?? {};
  const expandAttributes = (category: string): string[] =>
    category === "ATTRIBUTES" ? attributes.map(({ id }) => id) : [category];

  function start(values: FormValues): Promise<unknown> {
    const input = {
      agreementId,
      name: values.text("name"),
      purpose: values.text("purpose"),
      segment: values.optional("segment"),
      script: values.optional("script"),
      endsAt: values.endOfDay("endsAt"),
      maxLeasesPerHour: values.number("maxLeasesPerHour"),
      maxUnsoldViews: values.number("maxUnsoldViews"),
      suspends: values.has("suspends"),
      stages: stages.flatMap((_, index) => {
        const views = agreedViews
          .map(({ role }) => ({ role, data: values.list(`${index}.${role}`) }))
          .filter(({ data }) => data.length > 0);
        const name = values.optional(`${index}.name`);
        if (!name) return [];
        const onConnection = values.has(`${index}.onConnection`);
        const sensitive = values.has(`${index}.sensitive`);
        return [{ name, onConnection, sensitive, views }];
      }),
    };
    return create({ input }).then(done);
  }
  return (
    <Form submit="Start" onSubmit={start}>
      <div className="columns">
        <SelectField
          name="agreementId"
          label="Partner"
          value={agreementId}
          onChange={(event) => setAgreementId(event.target.value)}
          options={agreements.map(
            ({ id, organization, purposes }): Option => [id, `${organization.name}: ${labelsOf(purposes)}`],
          )}
        />
        <SelectField name="purpose" label="Purpose" options={purposes.map((id): Option => [id, labelsOf(id)])} />
      </div>
      <Field name="name" label="Name" hint="Shoppers can see this name." required />
      <TextAreaField name="script" label="Call script" rows={2} />
      <div className="columns">
        <Field name="segment" label="Only this segment" />
        <Field name="endsAt" label="Last day" type="date" />
      </div>
      <details>
        <summary>Call stages (a sales call by default)</summary>
        <div key={agreementId + attributes.length} className="lines">
          {stages.map((stage, index) => (
            <div key={index} className="stack tight">
              <Field
                name={`${index}.name`}
                label={`Stage ${index + 1}`}
                hint="Clear the name to remove this stage."
                defaultValue={stage.name}
              />
              {agreedViews.map(({ role, data }) => (
                <CheckboxGroup
                  key={role}
                  name={`${index}.${role}`}
                  label={`${labelsOf(role)} sees`}
                  options={data.map((id): Option => [id, labelsOf(id)])}
                  ticked={stage.views.find((view) => view.role === role)?.data.flatMap(expandAttributes)}
                />
              ))}
              <Checkbox
                name={`${index}.onConnection`}
                label="Starts only when the dialler connects the call"
                defaultChecked={stage.onConnection}
              />
              <Checkbox
                name={`${index}.sensitive`}
                label="Sensitive: only for customers who agree to buy"
                defaultChecked={stage.sensitive}
              />
            </div>
          ))}
        </div>
        <button type="button" className="button small" onClick={() => setStages([...stages, BLANK_STAGE])}>
          Add a stage
        </button>
      </details>
      <div className="columns">
        <Field
          name="maxLeasesPerHour"
          label="Maximum calls per hour for each call agent"
          type="number"
          defaultValue={60}
        />
        <Field name="maxUnsoldViews" label="Maximum sensitive views without a sale" type="number" defaultValue={3} />
      </div>
      <Checkbox name="suspends" label="Suspend a call agent who exceeds either limit" defaultChecked />
    </Form>
  );
}
