import type { ReactNode } from "react";
import {
  type BenefitVersionFragment,
  BrandOwnersDocument,
  MemberBenefitProposeDocument,
  type MemberBenefitProposeInput,
  type ProductSelectionInput,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { MoneyField } from "../campaigns/number-fields.tsx";
import { readBenefit, readBudgets, readSelection } from "../campaigns/read-rule.ts";
import {
  BenefitFields,
  BudgetFields,
  FormSection,
  ProductSelectionFields,
  StackingFields,
} from "../campaigns/rule-fields.tsx";
import { Field, Form, type FormValues, type Option, SelectField } from "../ui/form.tsx";

/** The fields that this form must read itself. A field left out would be lost in each new version of a benefit. */
type OwnField = Exclude<keyof MemberBenefitProposeInput, keyof ReturnType<typeof readBenefit> | CarriedOverField>;
type CarriedOverField = "benefitId" | "exclude" | "stores" | "regions";

/** Formats a timestamp for a `datetime-local` input. The Swedish locale writes dates in ISO order. */
const toLocalDateTime = (time?: string | null): string =>
  time ? new Date(time).toLocaleString("sv").slice(0, 16).replace(" ", "T") : "";
const readInstant = (values: FormValues, name: string): string | null =>
  values.optional(name) && new Date(values.text(name)).toISOString();
const asInput = ({ products, brands, categories }: ProductSelectionInput): ProductSelectionInput =>
  ({ products, brands, categories }) satisfies Record<keyof ProductSelectionInput, unknown>;

/**
 * Proposes a member benefit. With `previous`, it proposes a new version of that benefit, and carries over the settings
 * that the form has no field for.
 */
export function MemberBenefitForm({
  previous,
  done,
  children,
}: {
  previous?: BenefitVersionFragment;
  done(): Promise<unknown>;
  children?: ReactNode;
}): ReactNode {
  const propose = useAction(MemberBenefitProposeDocument);
  const owners = useList(BrandOwnersDocument, {}, { allPages: true }).data;
  const funders = new Map(
    owners?.flatMap(({ organization }): Option[] => (organization ? [[organization.id, organization.name]] : [])),
  );

  function submit(values: FormValues): Promise<unknown> {
    const carriedOver =
      previous &&
      ({
        benefitId: previous.benefitId,
        exclude: asInput(previous.exclude),
        stores: previous.stores,
        regions: previous.regions,
      } satisfies Record<CarriedOverField, unknown>);
    const input = {
      ...readBenefit(values),
      ...carriedOver,
      organizationId: previous?.organization.id ?? values.optional("organizationId"),
      funderId: values.optional("funderId"),
      tiers: values.list("tiers"),
      target: readSelection(values, "target"),
      budgets: readBudgets(values),
      startsAt: readInstant(values, "startsAt"),
      endsAt: readInstant(values, "endsAt"),
    } satisfies MemberBenefitProposeInput & Record<OwnField, unknown>;
    return propose({ input }).then(done);
  }

  return (
    <Form submit="Propose" onSubmit={submit}>
      {children}
      <BenefitFields offer={previous} />
      <div className="columns">
        <MoneyField name="maxValue" label="Maximum discount" value={previous?.maxValue} />
        <Field name="maxQuantity" label="Maximum quantity" type="number" defaultValue={previous?.maxQuantity} />
        <MoneyField name="minSpend" label="Minimum spend" value={previous?.benefit.minSpend} />
      </div>
      <div className="columns">
        <Field name="startsAt" label="From" type="datetime-local" defaultValue={toLocalDateTime(previous?.startsAt)} />
        <Field name="endsAt" label="Until" type="datetime-local" defaultValue={toLocalDateTime(previous?.endsAt)} />
      </div>
      <Field name="tiers" label="Only these tiers" defaultValue={previous?.tiers.join(", ")} />
      <SelectField
        key={funders.size}
        name="funderId"
        label="Funded by"
        options={[["", "The retailer"], ...funders]}
        defaultValue={previous?.funder.id}
      />
      <FormSection title="Products (all, unless you choose some)">
        <ProductSelectionFields
          path="target"
          labels={["Included products", "Included brands", "Included categories"]}
          value={previous?.target}
        />
      </FormSection>
      <FormSection title="Budgets">
        <BudgetFields budgets={previous?.budgets} />
      </FormSection>
      <StackingFields offer={previous} />
    </Form>
  );
}
