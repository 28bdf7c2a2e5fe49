// A partner's policy: P3P 1.0, or the same in JSON.
import { z } from "zod";
import { text } from "../../../platform/input/parse.ts";
import type { Vocabulary } from "../vocabulary/vocabulary.ts";
import { descendants, type Element, element, readDocument, unreadable } from "./element.ts";

export const recipient = z.enum(["ours", "delivery", "same", "other-recipient", "unrelated", "public"]);
export const retention = z.enum([
  "no-retention",
  "stated-purpose",
  "legal-requirement",
  "business-practices",
  "indefinitely",
]);
export const termNames = z.array(text(200)).min(1, "must not be empty");

/** P3P's categories for the data that the chain holds, so that a rule about a category catches a plain reference. */
const P3P_CATEGORIES: Record<string, string[]> = {
  IDENTIFIER: ["uniqueid"],
  SEGMENT: ["preference"],
  NAME: ["physical", "demographic"],
  EMAIL: ["online"],
  PHONE: ["physical"],
  ADDRESS: ["physical"],
  POSTCODE: ["demographic"],
  PURCHASE_HISTORY: ["purchase"],
  BRAND_PREFERENCES: ["preference"],
  PAYMENT_REFERENCE: ["purchase", "financial"],
  ATTRIBUTES: ["demographic"],
};

const jsonStatement = z
  .strictObject({ purposes: termNames, data: termNames, recipients: z.array(recipient).min(1), retention })
  .transform((statement) =>
    element("STATEMENT", [
      element(
        "PURPOSE",
        statement.purposes.map((name) => element(name)),
      ),
      element(
        "RECIPIENT",
        statement.recipients.map((name) => element(name)),
      ),
      element("RETENTION", [element(statement.retention)]),
      element(
        "DATA-GROUP",
        statement.data.map((ref) => element("DATA", [], { ref })),
      ),
    ]),
  );

const jsonPolicy = z
  .strictObject({ statements: z.array(jsonStatement) })
  .transform(({ statements }) => element("POLICY", statements));

export function readPolicy(document: string, vocabulary: Vocabulary): Element {
  const [policy, ...others] = descendants(readDocument(document, jsonPolicy)).filter(({ name }) => name === "POLICY");
  if (!policy || others.length > 0) throw unreadable("The document must hold exactly one POLICY.");
  if (statementsOf(policy).length === 0) throw unreadable("The policy has no statement.");
  return completed(policy, vocabulary);
}

export function statementsOf(policy: Element): Element[] {
  return policy.children.filter(({ name }) => name === "STATEMENT");
}

/** Whether some statement says that this data is used for this purpose. */
export function declares(policy: Element, vocabulary: Vocabulary, purpose: string, data: string): boolean {
  return statementsOf(policy).some(({ children }) => {
    const inside = (section: string): Element[] =>
      children.filter(({ name }) => name === section).flatMap((node) => node.children);
    return (
      inside("PURPOSE").some(({ name }) => vocabulary.within("PURPOSE", purpose, name)) &&
      inside("DATA-GROUP").some(({ attributes }) => vocabulary.within("DATA", data, attributes.ref ?? ""))
    );
  });
}

/** Writes out P3P's defaults and implied categories. A section that is given twice is joined, so that neither half escapes a rule. */
function completed(node: Element, vocabulary: Vocabulary, parent = ""): Element {
  const children: Element[] = [];
  for (const child of [...node.children, ...impliedCategories(node, vocabulary)]) {
    const twin =
      /^(PURPOSE|RECIPIENT|RETENTION|DATA-GROUP|CATEGORIES)$/.test(child.name) &&
      children.find(({ name }) => name === child.name);
    if (twin) twin.children.push(...child.children);
    else children.push({ ...child, children: [...child.children] });
  }
  const defaults: Record<string, string> =
    node.name === "DATA" ? { optional: "no" } : /^(PURPOSE|RECIPIENT)$/.test(parent) ? { required: "always" } : {};
  return element(
    node.name,
    children.map((child) => completed(child, vocabulary, node.name)),
    { ...defaults, ...node.attributes },
  );
}

function impliedCategories({ name, attributes: { ref } }: Element, vocabulary: Vocabulary): Element[] {
  if (name !== "DATA" || !ref) return [];
  const categories = Object.entries(P3P_CATEGORIES)
    .filter(([term]) => vocabulary.within("DATA", term, ref) || vocabulary.within("DATA", ref, term))
    .flatMap(([, implied]) => implied);
  return categories.length > 0
    ? [
        element(
          "CATEGORIES",
          [...new Set(categories)].map((category) => element(category)),
        ),
      ]
    : [];
}
