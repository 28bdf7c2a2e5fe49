// Reads a partner's privacy policy, written in P3P 1.0 or in JSON.
import { z } from "zod";
import { text } from "../../../../platform/input/parse.ts";
import type { Vocabulary } from "../../vocabulary/vocabulary.ts";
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

/**
 * The P3P categories of the retailer's data. With these, a rule about a category also matches a policy that only names
 * the data.
 */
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
  for (const [index, statement] of statementsOf(policy).entries()) checkStatement(statement, index + 1);
  return normalised(policy, vocabulary);
}

/**
 * Refuses a statement with a missing or misspelt part, because no rule could block such a part. If the statement has no
 * retention, the worst one is added to it.
 */
function checkStatement(statement: Element, number: number): void {
  const isNonIdentifiable = statement.children.some(({ name }) => name === "NON-IDENTIFIABLE");
  if (isNonIdentifiable && itemsIn(statement, "DATA-GROUP").length === 0) return;
  if (itemsIn(statement, "RETENTION").length === 0)
    statement.children.push(element("RETENTION", [element("indefinitely")]));
  const missing = ["PURPOSE", "RECIPIENT", "DATA-GROUP"].find((section) => itemsIn(statement, section).length === 0);
  if (missing) throw unreadable(`Statement ${number} needs a ${missing} that is not empty.`);
  for (const [section, schema] of [
    ["RECIPIENT", recipient],
    ["RETENTION", retention],
  ] as const) {
    const unknown = itemsIn(statement, section).find(
      ({ name }) => name !== "EXTENSION" && !schema.safeParse(name).success,
    );
    if (unknown)
      throw unreadable(
        `Statement ${number} has "${unknown.name}" as its ${section}. P3P has ${schema.options.join(", ")}.`,
      );
  }
}

function itemsIn({ children }: Element, section: string): Element[] {
  return children.filter(({ name }) => name === section).flatMap((node) => node.children);
}

export function statementsOf(policy: Element): Element[] {
  return policy.children.filter(({ name }) => name === "STATEMENT");
}

/** Whether a statement declares this data for this purpose. With `kept`, it must not promise `no-retention`. */
export function declares(
  policy: Element,
  vocabulary: Vocabulary,
  use: { purpose: string; data: string; kept: boolean },
): boolean {
  return statementsOf(policy).some(
    (statement) =>
      itemsIn(statement, "PURPOSE").some(({ name }) => vocabulary.within("PURPOSE", use.purpose, name)) &&
      itemsIn(statement, "DATA-GROUP").some(({ attributes }) =>
        vocabulary.within("DATA", use.data, attributes.ref ?? ""),
      ) &&
      !(use.kept && itemsIn(statement, "RETENTION").some(({ name }) => name === "no-retention")),
  );
}

/**
 * Adds P3P's default attributes and implied categories. A section that appears twice is merged, so that a rule sees
 * both parts.
 */
function normalised(node: Element, vocabulary: Vocabulary, parent = ""): Element {
  const children: Element[] = [];
  for (const child of [...node.children, ...impliedCategories(node, vocabulary)]) {
    const sameSection =
      /^(PURPOSE|RECIPIENT|RETENTION|DATA-GROUP|CATEGORIES)$/.test(child.name) &&
      children.find(({ name }) => name === child.name);
    if (sameSection) sameSection.children.push(...child.children);
    else children.push({ ...child, children: [...child.children] });
  }
  const defaults = defaultAttributes(node.name, parent);
  return element(
    node.name,
    children.map((child) => normalised(child, vocabulary, node.name)),
    { ...defaults, ...node.attributes },
  );
}

function defaultAttributes(name: string, parent: string): Record<string, string> {
  if (name === "DATA") return { optional: "no" };
  return parent === "PURPOSE" || parent === "RECIPIENT" ? { required: "always" } : {};
}

function impliedCategories({ name, attributes: { ref } }: Element, vocabulary: Vocabulary): Element[] {
  if (name !== "DATA" || !ref) return [];
  const { ofRetailer } = vocabulary;
  const retailerTerm = vocabulary.inRetailerTerms("DATA", ref);
  const categories = Object.entries(P3P_CATEGORIES)
    .filter(
      ([term]) => ofRetailer.includes("DATA", term, retailerTerm) || ofRetailer.includes("DATA", retailerTerm, term),
    )
    .flatMap(([, implied]) => implied);
  const children = [...new Set(categories)].map((category) => element(category));
  return children.length > 0 ? [element("CATEGORIES", children)] : [];
}
