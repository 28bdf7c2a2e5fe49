// Reads the retailer's privacy preferences, written as APPEL 1.0 rules or as a JSON list of what is allowed.
import { z } from "zod";
import type { Vocabulary } from "../../vocabulary/vocabulary.ts";
import { descendants, type Element, element, readDocument, unreadable } from "./element.ts";
import { recipient, retention, termNames } from "./policy.ts";

const CONNECTIVES = ["and", "or", "non-and", "non-or", "and-exact", "or-exact"] as const;

/** The P3P purposes that are not terms of the vocabulary, but that a rule may still name. */
const P3P_PURPOSES = [
  "current",
  "tailoring",
  "pseudo-analysis",
  "pseudo-decision",
  "individual-analysis",
  "contact",
  "historical",
  "other-purpose",
  "EXTENSION",
];

export interface PreferenceRule {
  /** True for APPEL's `request`. A partner cannot be given less than it asks for, so `limited` counts as `block`. */
  accepts: boolean;
  /** The rule's name in the description of a conflict. */
  title: string;
  /** What the policy is matched against. Null for `OTHERWISE`, which always fires. */
  pattern: Element | null;
}

const allowOnly = (section: string, allowed: Element[] | undefined): Element[] =>
  allowed ? [element(section, allowed, { connective: "or-exact" })] : [];

const jsonStatement = z
  .strictObject({
    purposes: termNames.optional(),
    data: termNames.optional(),
    recipients: z.array(recipient).min(1).optional(),
    retention: z.array(retention).min(1).optional(),
  })
  .transform((allowed) =>
    element("STATEMENT", [
      ...allowOnly(
        "PURPOSE",
        allowed.purposes?.map((name) => element(name)),
      ),
      ...allowOnly(
        "RECIPIENT",
        allowed.recipients?.map((name) => element(name)),
      ),
      ...allowOnly(
        "RETENTION",
        allowed.retention?.map((name) => element(name)),
      ),
      ...allowOnly(
        "DATA-GROUP",
        allowed.data?.map((ref) => element("DATA", [], { ref })),
      ),
    ]),
  );

const jsonPreferences = z
  .strictObject({ allow: z.array(jsonStatement).min(1, "must not be empty") })
  .transform(({ allow }) => element("RULE", [element("POLICY", allow, { connective: "or" })], { behavior: "request" }));

export function readPreferences(document: string, vocabulary: Vocabulary): PreferenceRule[] {
  const elements = descendants(readDocument(document, jsonPreferences));
  const unexpected = elements.find(
    ({ attributes: { connective } }) => connective !== undefined && !CONNECTIVES.some((known) => known === connective),
  );
  if (unexpected)
    throw unreadable(`"${unexpected.attributes.connective}" is no connective. APPEL has ${CONNECTIVES.join(", ")}.`);
  // Unknown terms are refused, because a misspelt one would block nothing. P3P's data references (with `#`) cannot be
  // checked, because anyone may define new ones.
  for (const { name, attributes, children } of elements) {
    const { ref = "#" } = attributes;
    const purposes =
      name === "PURPOSE"
        ? children.map((child) => child.name).filter((purpose) => !P3P_PURPOSES.includes(purpose))
        : [];
    for (const purpose of purposes) vocabulary.ofRetailer.require("PURPOSE", purpose, "document");
    if (name === "DATA" && !ref.includes("#")) vocabulary.ofRetailer.require("DATA", ref, "document");
  }
  const rules = elements.filter(({ name }) => name === "RULE").map(readRule);
  if (rules.length === 0) throw unreadable("The document has no APPEL RULE.");
  return rules;
}

function readRule(
  { attributes: { behavior = "", description, connective = "and" }, children }: Element,
  index: number,
): PreferenceRule {
  const title = description ? `the rule "${description}"` : `rule ${index + 1}`;
  // The paper by Hung et al. puts the purpose before the behaviour: `tele-marketing.request`.
  const action = /(?:^|\.)(request|limited|block)$/.exec(behavior)?.[1];
  if (!action) throw unreadable(`The behavior of ${title} must be request, limited or block.`);
  const unexpected = children.find(({ name }) => name !== "POLICY" && name !== "OTHERWISE");
  if (unexpected || children.length === 0)
    throw unreadable(`There must be a POLICY or OTHERWISE in ${title}, and nothing else.`);
  const always = children.some(({ name }) => name === "OTHERWISE");
  return {
    accepts: action === "request",
    title,
    pattern: always ? null : element("RULE", children.map(unwrapData), { connective }),
  };
}

/** The paper by Hung et al. wraps data references in an outer `DATA` and its `CATEGORIES`. This removes the wrapper. */
function unwrapData(node: Element): Element {
  const children = node.children.flatMap((child) => {
    const wrapped =
      child.name === "DATA" ? descendants(child).filter((inner) => inner !== child && inner.name === "DATA") : [];
    return wrapped.length > 0 ? wrapped : [child];
  });
  return { ...node, children: children.map(unwrapData) };
}
