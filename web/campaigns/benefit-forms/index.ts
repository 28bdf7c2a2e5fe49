import type { BenefitField } from "../../../domain/pricing/benefits/benefit-type.ts";
import { amountOff } from "./amount-off.tsx";
import type { BenefitForm } from "./benefit-form.ts";
import { bundle } from "./bundle.tsx";
import { fixedPrice } from "./fixed-price.tsx";
import { multiBuy } from "./multi-buy.tsx";
import { percentOff } from "./percent-off.tsx";
import { rebate } from "./rebate.tsx";

/** The editor lists benefit types in this order. The type checker requires a form for each one. */
export const BENEFIT_FORMS: { [Field in BenefitField]: BenefitForm<Field> } = {
  percentOff,
  amountOff,
  fixedPrice,
  multiBuy,
  bundle,
  rebate,
};

export const BENEFIT_FIELDS = Object.keys(BENEFIT_FORMS) as BenefitField[];
