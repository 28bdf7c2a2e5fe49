import type { DataCategory, PartnerKind } from "../../generated/operations/web.ts";

export const DATA_CATEGORIES: Record<DataCategory, string> = {
  IDENTIFIER: "Customer number",
  SEGMENT: "Customer segment",
  FIRST_NAME: "First name",
  LAST_NAME: "Last name",
  EMAIL: "E-mail address",
  PHONE: "Phone number",
  POSTCODE: "Postcode",
  PURCHASE_HISTORY: "Purchases",
  BRAND_PREFERENCES: "Favourite brands",
  SALUTATION: "Salutation",
  ADDRESS: "Street and town",
  PAYMENT_REFERENCE: "Payment reference",
  BIRTH_DATE: "Birth date",
  BIRTH_CITY: "Birth city",
  USERNAME: "User name",
  REGISTRATIONS: "Registered products",
  LOCATION: "Location",
  ACTIVITY: "Current activity",
  TASTES: "Tastes and diet",
  OTHER_FACTS: "Other wallet facts",
  ATTRIBUTES: "Ranges, such as age",
};

export const PARTNER_KINDS: Record<PartnerKind, string> = {
  BRAND: "Brands",
  SERVICE_PROVIDER: "Service providers",
  MEMBERSHIP: "Clubs and employers",
};

/** Turns the handle `electronics/televisions` into `Electronics › Televisions`, using the catalogue's names. */
export function categoryPath(handle: string, categories: readonly { handle: string; name: string }[]): string {
  const steps = handle.split("/");
  return steps
    .map(
      (step, depth) =>
        categories.find((category) => category.handle === steps.slice(0, depth + 1).join("/"))?.name ?? step,
    )
    .join(" › ");
}
