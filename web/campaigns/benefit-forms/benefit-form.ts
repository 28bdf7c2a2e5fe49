import type { ReactNode } from "react";
import type { BenefitField } from "../../../domain/pricing/benefits/benefit-type.ts";
import type { BenefitFragment, CampaignInput } from "../../../generated/operations/web.ts";
import type { FormValues } from "../../ui/form.tsx";

/** The form of one benefit type. Name each input by its path in the API's input, so that a refusal is shown beside it. */
export interface BenefitForm<Field extends BenefitField> {
  /** The benefit type's name in the editor's drop-down list. */
  label: string;
  /** Inputs in the same row as the drop-down list. `benefit` is the benefit being edited, if any. */
  Fields(props: { benefit?: BenefitFragment }): ReactNode;
  /** Inputs that need the full width. */
  WideFields?(props: { benefit?: BenefitFragment }): ReactNode;
  /** Reads the benefit from the form. Returns null if its inputs are empty or are not on the page. */
  read(values: FormValues, currency: string): CampaignInput[Field];
}
