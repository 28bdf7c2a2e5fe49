// The sections of the campaign editor. The member benefit form uses some of them too. read-rule.ts reads them.
import { type ReactNode, useState } from "react";
import type { BenefitField } from "../../domain/pricing/benefits/benefit-type.ts";
import type { CampaignFragment, SelectionFragment } from "../../generated/operations/web.ts";
import { CategoryCheckboxes } from "../ui/category-checkboxes.tsx";
import { CheckboxGroup, Field, type Option, SelectField, TextAreaField } from "../ui/form.tsx";
import { useStores } from "../ui/store-select.tsx";
import { BENEFIT_FIELDS, BENEFIT_FORMS } from "./benefit-forms/index.ts";
import { MoneyField, NumberField } from "./number-fields.tsx";
import { ProductPicker } from "./product-picker.tsx";
import { BUDGETS } from "./read-rule.ts";

/** Without `campaign`, the fields show the defaults for a new campaign. */
type Props = { campaign?: CampaignFragment };

const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"].map(
  (day, index): Option => [String(index + 1), day],
);

export function FormSection({
  title,
  open,
  children,
}: {
  title: string;
  open?: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <details className="card" open={open}>
      <summary>{title}</summary>
      <div className="stack">{children}</div>
    </details>
  );
}

export function BenefitFields({
  offer,
}: {
  offer?: Pick<CampaignFragment, "title" | "reason" | "currency" | "benefit">;
}): ReactNode {
  const benefit = offer?.benefit;
  const [kind, setKind] = useState(BENEFIT_FIELDS.find((field) => benefit?.[field]) ?? "percentOff");
  const { Fields, WideFields } = BENEFIT_FORMS[kind];
  const currencies = [...new Set([offer?.currency ?? [], useStores().map(({ currency }) => currency)].flat())];
  return (
    <>
      <Field name="title" label="Title" defaultValue={offer?.title} required />
      <Field name="reason" label="Reason shown to the shopper" defaultValue={offer?.reason ?? ""} />
      <div className="columns">
        <SelectField
          name="kind"
          label="Benefit type"
          options={BENEFIT_FIELDS.map((field): Option => [field, BENEFIT_FORMS[field].label])}
          value={kind}
          onChange={(event) => setKind(event.target.value as BenefitField)}
        />
        <Fields benefit={benefit} />
        <SelectField
          name="currency"
          label="Currency"
          options={currencies.map((currency): Option => [currency, currency])}
        />
      </div>
      {WideFields && <WideFields benefit={benefit} />}
    </>
  );
}

/** One drop-down list sets both `trigger` and `coversAll`. */
function triggerOptionOf(campaign: CampaignFragment | undefined): string {
  if (campaign?.trigger === "CHECK_IN") return "CHECK_IN";
  return campaign?.coversAll ? "ALL" : "SCAN";
}

export function OfferFields({ campaign, allowsCheckIn }: Props & { allowsCheckIn: boolean }): ReactNode {
  const benefit = campaign?.benefit;
  const triggers: Option[] = [
    ["SCAN", "The scanned product"],
    ["ALL", "All eligible products in the basket, after a scan"],
  ];
  return (
    <FormSection title="Offer" open>
      <BenefitFields offer={campaign} />
      <SelectField
        name="trigger"
        label="Applies to"
        options={
          allowsCheckIn
            ? [...triggers, ["CHECK_IN", "All eligible products in the basket, after a check-in"]]
            : triggers
        }
        defaultValue={triggerOptionOf(campaign)}
      />
      <div className="columns">
        <NumberField name="maxQuantity" label="Maximum quantity" value={campaign?.maxQuantity} />
        <MoneyField name="maxValue" label="Maximum discount" value={campaign?.maxValue} />
        <MoneyField name="minSpend" label="Minimum spend" value={benefit?.minSpend} />
        <NumberField name="validForHours" label="Valid for (hours)" value={campaign?.validForHours ?? 24} />
      </div>
      <Field
        name="receiptText"
        label="Receipt text"
        hint="Leave empty to print the title."
        maxLength={40}
        defaultValue={campaign?.receiptText ?? ""}
      />
    </FormSection>
  );
}

export function ProductSelectionFields({
  path,
  labels: [products, brands, categories],
  value,
}: {
  path: string;
  labels: [string, string, string];
  value?: SelectionFragment | null;
}): ReactNode {
  return (
    <>
      <ProductPicker name={`${path}.products`} label={products} chosen={value?.products} />
      <Field name={`${path}.brands`} label={brands} defaultValue={value?.brands.join(", ")} />
      <CategoryCheckboxes name={`${path}.categories`} label={categories} ticked={value?.categories} />
    </>
  );
}

export function ConditionFields({ campaign }: Props): ReactNode {
  const conditions = campaign?.conditions;
  const stores = useStores().map(({ id, name }): Option => [id, name]);
  return (
    <>
      <FormSection title="Products (all, unless you choose some)" open>
        <ProductSelectionFields
          path="conditions"
          labels={["Included products", "Included brands", "Included categories"]}
          value={conditions}
        />
      </FormSection>
      <FormSection title="Exclusions, prices and stock">
        <ProductSelectionFields
          path="conditions.exclude"
          labels={["Excluded products", "Excluded brands", "Excluded categories"]}
          value={conditions?.exclude}
        />
        <div className="columns">
          <MoneyField name="conditions.minPrice" label="Minimum price" value={conditions?.minPrice} />
          <MoneyField name="conditions.maxPrice" label="Maximum price" value={conditions?.maxPrice} />
          <SelectField
            name="conditions.stock"
            label="Stock"
            options={[
              ["", "Any"],
              ["IN_STOCK", "Not sold out"],
              ["OVERSTOCKED", "Overstocked"],
            ]}
            defaultValue={conditions?.stock ?? ""}
          />
        </div>
      </FormSection>
      <FormSection title="Stores and schedule (in each store's time zone)">
        <CheckboxGroup
          name="conditions.stores"
          label="Only these stores"
          options={stores}
          ticked={conditions?.stores}
        />
        <Field name="conditions.regions" label="Only these regions" defaultValue={conditions?.regions.join(", ")} />
        <div className="columns">
          <Field name="conditions.firstDay" label="First day" type="date" defaultValue={conditions?.firstDay ?? ""} />
          <Field name="conditions.lastDay" label="Last day" type="date" defaultValue={conditions?.lastDay ?? ""} />
          <Field name="conditions.hours.from" label="From" type="time" defaultValue={conditions?.hours?.from} />
          <Field name="conditions.hours.until" label="Until" type="time" defaultValue={conditions?.hours?.until} />
        </div>
        <CheckboxGroup
          name="conditions.weekdays"
          label="Only on these days"
          options={WEEKDAYS}
          ticked={conditions?.weekdays.map(String)}
        />
      </FormSection>
      <FormSection title="Target shoppers">
        <Field name="conditions.segments" label="Only these segments" defaultValue={conditions?.segments.join(", ")} />
        <div className="columns">
          <NumberField
            name="conditions.history.atLeast"
            label="Minimum days with a purchase"
            value={conditions?.history?.atLeast}
          />
          <NumberField
            name="conditions.history.atMost"
            label="Maximum days with a purchase"
            hint="Enter 0 to target new buyers."
            value={conditions?.history?.atMost}
          />
          <NumberField
            name="conditions.history.withinDays"
            label="Within the last (days)"
            value={conditions?.history?.withinDays}
          />
        </div>
        <ProductSelectionFields
          path="conditions.history"
          labels={["Count purchases of products", "Count purchases of brands", "Count purchases in categories"]}
          value={conditions?.history}
        />
        <TextAreaField
          name="conditions.expression"
          label="Custom condition (CEL expression)"
          className="source"
          rows={2}
          placeholder="product.price % 100 == 99 && time.hour >= 18"
          defaultValue={conditions?.expression ?? ""}
        />
      </FormSection>
    </>
  );
}

export function LimitFields({ campaign }: Props): ReactNode {
  return (
    <>
      <FormSection title="Budgets and limits">
        <BudgetFields budgets={campaign?.budgets} />
        <div className="columns">
          <NumberField name="perShopper.count" label="Maximum offers per shopper" value={campaign?.perShopper?.count} />
          <NumberField name="perShopper.days" label="Per period (days)" value={campaign?.perShopper?.days} />
          <NumberField
            name="controlPercent"
            label="Control group (%)"
            step="0.01"
            value={campaign?.controlPercent || null}
          />
        </div>
      </FormSection>
      <StackingFields offer={campaign} />
    </>
  );
}

export function BudgetFields({ budgets }: Partial<Pick<CampaignFragment, "budgets">>): ReactNode {
  return Object.entries(BUDGETS).map(([per, label]) => {
    const budget = budgets?.find((candidate) => candidate.per === per);
    return (
      <div key={per} className="columns">
        <MoneyField name={`${per}.amount`} label={`${label} (amount)`} value={budget?.amount} />
        <NumberField name={`${per}.count`} label={`${label} (number of offers)`} value={budget?.count} />
      </div>
    );
  });
}

export function StackingFields({
  offer,
}: {
  offer?: Pick<CampaignFragment, "priority" | "exclusiveGroup">;
}): ReactNode {
  return (
    <FormSection title="Combining with other offers">
      <div className="columns">
        <NumberField
          name="priority"
          label="Priority"
          hint="Offers with a higher priority apply first."
          value={offer?.priority ?? 0}
        />
        <Field
          name="exclusiveGroup"
          label="Exclusive group"
          hint="Only the best offer in a group applies to a basket."
          defaultValue={offer?.exclusiveGroup ?? ""}
        />
      </div>
    </FormSection>
  );
}
