import type { ReactNode } from "react";
import type { BenefitField } from "../../../domain/pricing/benefits/benefit-type.ts";
import type { BenefitFragment, CampaignInput } from "../../../generated/operations/web.ts";
import type { FormValues } from "../../ui/form.tsx";

/** The form of one benefit type. Name each input by its path in the API's input, so that a refusal is shown beside it. */
export interface BenefitForm<Field extends BenefitField> {
  /** Its entry in the list of benefit types. */
  label: string;
  /** Inputs that share a row with that list. `benefit` is the one that is being edited, if any. */
  Fields(props: { benefit?: BenefitFragment }): ReactNode;
  /** Inputs that need the full width. */
  WideFields?(props: { benefit?: BenefitFragment }): ReactNode;
  /** Null when its inputs are empty, or are not on the page. */
  read(values: FormValues, currency: string): CampaignInput[Field];
}
