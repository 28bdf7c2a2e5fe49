import type { ReactNode } from "react";
import type { DelegableRight } from "../../domain/grants/grant.ts";
import { toDecimal } from "../../domain/money/money.ts";
import { toHandle } from "../../domain/names/handles.ts";
import type { DataCategory, LimitsFragment, LimitsInput, Right } from "../../generated/operations/web.ts";
import { CategoryCheckboxes } from "../ui/category-checkboxes.tsx";
import { CheckboxGroup, Field, type FormValues, type Option } from "../ui/form.tsx";
import { formatMoney, plural } from "../ui/format.ts";
import { DATA_CATEGORIES } from "../ui/labels.ts";
import { Badge } from "../ui/states.tsx";
import { useStores } from "../ui/store-select.tsx";

// Displays, edits and reads the rights and limits of a tier, a contract or a grant.

export interface Terms {
  rights: readonly Right[];
  limits: LimitsFragment;
}

const RIGHTS: Partial<Record<Right, string>> = {
  INTENTS_READ: "Receive scans",
  OFFERS_PUBLISH: "Make offers",
  PROFILES_READ: "Request shopper profiles",
  CONTENT_MANAGE: "Edit product content",
  BRAND_CAMPAIGNS_MANAGE: "Run campaigns",
  MEMBERS_MANAGE: "Manage members and their benefits",
  USER_MODELS_SHARE: "Share registered customers",
  WALLETS_USE: "Use a wallet and offer wallet agents",
  WORK_MANAGE: "Manage outsourced work",
  WORK_PERFORM: "Call customers",
} satisfies Record<DelegableRight, string>;

export function TermsSummary({ rights, limits }: Terms): ReactNode {
  const { regions, stores, postcodes, brands, categories, data, maxDiscount, maxPercent, spending, depth } = limits;
  const listPhrase = (name: string, values?: readonly string[] | null): string | undefined =>
    values ? `${name}: ${values.join(", ") || "none"}` : undefined;
  const phrases = [
    listPhrase("Regions", regions),
    stores && plural(stores.length, "chosen store"),
    listPhrase("Postcodes", postcodes),
    listPhrase("Brands", brands),
    listPhrase("Categories", categories),
    listPhrase(
      "Data",
      data?.map((category) => DATA_CATEGORIES[category]),
    ),
    maxDiscount && `Up to ${formatMoney(maxDiscount)} off`,
    typeof maxPercent === "number" && `Up to ${maxPercent}% off`,
    spending && `Spending limit: ${formatMoney(spending)}`,
    typeof depth === "number" && `${plural(depth, "level")} of subcontractors`,
  ].filter(Boolean);
  return (
    <div className="stack tight">
      <p className="row">
        {rights.map(
          (right) =>
            RIGHTS[right] && (
              <Badge key={right} tone="accent">
                {RIGHTS[right]}
              </Badge>
            ),
        )}
      </p>
      <p className="small muted">{phrases.join(" · ") || "No additional limits."}</p>
    </div>
  );
}

export function TermsFields({ rights, limits }: Terms): ReactNode {
  const stores = useStores();
  const currency = (limits.spending ?? limits.maxDiscount ?? stores[0])?.currency;
  const amount = { type: "number", min: 0, step: "any" };
  const shareable = Object.entries(DATA_CATEGORIES).filter(([category]) => !/IDENTIFIER|BRAND/.test(category));
  return (
    <>
      <CheckboxGroup name="rights" label="Rights" options={Object.entries(RIGHTS)} ticked={rights} />
      <div className="columns">
        <Field name="limits.regions" label="Only these regions" defaultValue={limits.regions?.join(", ")} />
        <Field name="limits.postcodes" label="Only these postcodes" defaultValue={limits.postcodes?.join(", ")} />
        <Field name="limits.brands" label="Only these brands" defaultValue={limits.brands?.join(", ")} />
      </div>
      <div className="columns">
        <Field
          name="limits.maxPercent"
          label="Maximum discount (%)"
          {...amount}
          defaultValue={limits.maxPercent ?? ""}
        />
        <Field
          name="limits.maxDiscount"
          label="Maximum discount"
          {...amount}
          defaultValue={limits.maxDiscount ? toDecimal(limits.maxDiscount) : ""}
        />
        <Field
          name="limits.spending"
          label="Spending limit"
          {...amount}
          defaultValue={limits.spending ? toDecimal(limits.spending) : ""}
        />
        <Field key={currency} name="currency" label="Currency" defaultValue={currency} />
        <Field
          name="limits.depth"
          label="Subcontractor levels"
          type="number"
          min={0}
          defaultValue={limits.depth ?? ""}
        />
      </div>
      <CategoryCheckboxes
        name="limits.categories"
        label="Only these categories"
        hint="A limit that you leave empty does not apply."
        ticked={limits.categories ?? []}
      />
      <CheckboxGroup
        name="limits.stores"
        label="Only these stores"
        options={stores.map(({ id, name }): Option => [id, name])}
        ticked={limits.stores ?? []}
      />
      <CheckboxGroup
        name="limits.data"
        label="Only this personal data"
        options={shareable}
        ticked={limits.data ?? []}
      />
    </>
  );
}

/**
 * In the form, an empty list (which allows nothing) looks the same as no list (which allows everything). So a list that
 * was empty in `previous` stays empty.
 */
export function readTerms(values: FormValues, previous: LimitsFragment = {}): { rights: Right[]; limits: LimitsInput } {
  function list(name: "regions" | "postcodes" | "brands" | "categories" | "stores" | "data"): string[] | undefined {
    const entered = values.list(`limits.${name}`);
    return entered.length > 0 || previous[name]?.length === 0 ? entered : undefined;
  }
  const currency = values.text("currency").toUpperCase();
  return {
    rights: values.list("rights") as Right[],
    limits: {
      regions: list("regions")?.map(toHandle),
      brands: list("brands")?.map(toHandle),
      postcodes: list("postcodes"),
      categories: list("categories"),
      stores: list("stores"),
      data: list("data") as DataCategory[] | undefined,
      maxPercent: values.number("limits.maxPercent") ?? undefined,
      maxDiscount: values.money("limits.maxDiscount", currency) ?? undefined,
      spending: values.money("limits.spending", currency) ?? undefined,
      depth: values.number("limits.depth") ?? undefined,
    } satisfies Record<keyof LimitsInput, unknown>,
  };
}
