import type { ReactNode } from "react";
import {
  type BenefitVersionFragment,
  BrandOwnersDocument,
  MemberBenefitProposeDocument,
  type ProductSelectionInput,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { Amount } from "../campaigns/number-fields.tsx";
import { readBenefit, readBudgets, readSelection } from "../campaigns/read-rule.ts";
import { BenefitFields, BudgetFields, Part, Selection, StackingFields } from "../campaigns/rule-fields.tsx";
import { Choice, Field, Form, type Option, type Values } from "../ui/form.tsx";

/** An instant as a `datetime-local` field has it. */
const local = (time?: string | null): string =>
  time ? new Date(time).toLocaleString("sv").slice(0, 16).replace(" ", "T") : "";
const instantIn = (values: Values, name: string): string | null =>
  values.optional(name) && new Date(values.text(name)).toISOString();
const asInput = ({ products, brands, categories }: ProductSelectionInput): ProductSelectionInput => ({
  products,
  brands,
  categories,
});

/** With `earlier`, it proposes a new version of that. What the form has no field for is carried over. */
export function BenefitForm({
  earlier,
  done,
  children,
}: {
  earlier?: BenefitVersionFragment;
  done(): Promise<unknown>;
  children?: ReactNode;
}): ReactNode {
  const propose = useAction(MemberBenefitProposeDocument);
  const owners = useList(BrandOwnersDocument, {}, { whole: true }).data;
  const funders = new Map(
    owners?.flatMap(({ organization }): Option[] => (organization ? [[organization.id, organization.name]] : [])),
  );

  function submit(values: Values): Promise<unknown> {
    const carried = earlier && {
      benefitId: earlier.benefitId,
      exclude: asInput(earlier.exclude),
      stores: earlier.stores,
      regions: earlier.regions,
    };
    const input = {
      ...readBenefit(values),
      ...carried,
      organizationId: earlier?.organization.id ?? values.optional("organizationId"),
      funderId: values.optional("funderId"),
      tiers: values.list("tiers"),
      target: readSelection(values, "target"),
      budgets: readBudgets(values),
      startsAt: instantIn(values, "startsAt"),
      endsAt: instantIn(values, "endsAt"),
    };
    return propose({ input }).then(done);
  }

  return (
    <Form submit="Propose" onSubmit={submit}>
      {children}
      <BenefitFields offer={earlier} />
      <div className="columns">
        <Amount name="maxValue" label="Most money off" value={earlier?.maxValue} />
        <Field name="maxQuantity" label="Maximum quantity" type="number" defaultValue={earlier?.maxQuantity} />
        <Amount name="minSpend" label="When spending at least" value={earlier?.benefit.minSpend} />
      </div>
      <div className="columns">
        <Field name="startsAt" label="From" type="datetime-local" defaultValue={local(earlier?.startsAt)} />
        <Field name="endsAt" label="Until" type="datetime-local" defaultValue={local(earlier?.endsAt)} />
      </div>
      <Field name="tiers" label="Only these tiers" defaultValue={earlier?.tiers.join(", ")} />
      <Choice
        key={funders.size}
        name="funderId"
        label="Funded by"
        options={[["", "The chain"], ...funders]}
        defaultValue={earlier?.funder.id}
      />
      <Part title="Products: everything, unless you name some">
        <Selection
          path="target"
          labels={["These products", "These brands", "These categories"]}
          value={earlier?.target}
        />
      </Part>
      <Part title="Budgets">
        <BudgetFields budgets={earlier?.budgets} />
      </Part>
      <StackingFields offer={earlier} />
    </Form>
  );
}
