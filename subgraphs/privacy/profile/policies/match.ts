import type { Vocabulary } from "../../vocabulary/vocabulary.ts";
import { type Difference, differences } from "./compare.ts";
import { type Element, element, TEXT } from "./element.ts";
import { statementsOf } from "./policy.ts";
import type { PreferenceRule } from "./preferences.ts";

/**
 * Lists, in plain words, why the rules do not accept a policy. Empty if they accept it.
 *
 * In APPEL alone, one acceptable statement could get a policy with an unacceptable statement accepted. So each
 * statement must also be accepted on its own, unless the accepting rule has an exact connective.
 */
export function conflictsOf(rules: readonly PreferenceRule[], policy: Element, vocabulary: Vocabulary): string[] {
  const whole = applyRules(rules, policy, vocabulary);
  const isExact = whole.rule?.pattern?.children.every(({ attributes }) => attributes.connective?.endsWith("-exact"));
  if (whole.conflicts.length === 0 && isExact) return [];

  const statements = statementsOf(policy);
  const rest = policy.children.filter((child) => !statements.includes(child));
  const ofStatements = statements.flatMap((statement, index) =>
    applyRules(rules, { ...policy, children: [...rest, statement] }, vocabulary).conflicts.map(
      (conflict) => `Statement ${index + 1} ${conflict}.`,
    ),
  );
  return ofStatements.length > 0 ? ofStatements : whole.conflicts.map((conflict) => `The policy ${conflict}.`);
}

/**
 * The first rule that fires decides whether there is a conflict. The result names every blocking rule that fires before
 * an accepting one. If no blocking or accepting rule fires, it explains the accepting rule that came closest.
 */
function applyRules(
  rules: readonly PreferenceRule[],
  policy: Element,
  vocabulary: Vocabulary,
): { rule?: PreferenceRule; conflicts: string[] } {
  const blocks: string[] = [];
  let nearest: Difference[] | undefined;
  for (const rule of rules) {
    const missed = rule.pattern ? differences(rule.pattern, element("RULE", [policy]), vocabulary) : [];
    if (missed.length > 0) {
      if (rule.accepts && missed.length < (nearest?.length ?? Number.POSITIVE_INFINITY)) nearest = missed;
    } else if (rule.accepts) return { rule, conflicts: blocks };
    else if (rule.pattern) blocks.push(`is blocked by ${rule.title}, on ${describePattern(rule.pattern).join(", ")}`);
    else break;
  }
  return {
    conflicts:
      blocks.length > 0 ? blocks : [...new Set(nearest?.map(describeDifference) ?? ["is accepted by no rule"])],
  };
}

const NOUNS: Record<string, string> = {
  PURPOSE: "purpose",
  RECIPIENT: "recipient",
  RETENTION: "retention",
  "DATA-GROUP": "data",
  CATEGORIES: "category",
  ACCESS: "access",
};

function describeDifference({ kind, section, elements }: Difference): string {
  const list = (separator: string): string =>
    elements.map((item) => describeElement(item, section)).join(separator) || "anything";
  return kind === "unwanted"
    ? `has ${list(" together with ")}, which the retailer does not accept`
    : `lacks ${list(" or ")}, which the retailer requires`;
}

function describeElement({ name, attributes: { ref, value, required } }: Element, section: string): string {
  if (name === TEXT) return `the text "${value}"`;
  if (!NOUNS[section]) return `a part on ${NOUNS[name] ?? name.toLowerCase()}`;
  return `the ${NOUNS[section]} "${ref ?? name}"${required && required !== "always" ? ` (${required})` : ""}`;
}

/** Describes in words what a blocking rule looks for. */
function describePattern({ name, attributes, children }: Element): string[] {
  const items = children.flatMap((child) =>
    child.children.length > 0 ? describePattern(child) : [describeElement(child, name)],
  );
  return attributes.connective?.startsWith("non-") ? [`lacking ${items.join(" or ")}`] : items;
}
