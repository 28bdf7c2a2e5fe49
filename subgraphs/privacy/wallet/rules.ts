// Adds and removes wallet rules. A rule is stored as a consent choice with extra terms, such as a target, a check and a
// precision. A plain choice counts as a rule without terms.
import { z } from "zod";
import { personalDetails } from "../../../domain/imports/rows.ts";
import { isVariable, literal, type Term, type Triple, textOf, variablesIn } from "../../../domain/rdf/triples.ts";
import type { Choice } from "../../../generated/prisma/privacy/client.ts";
import type { Precision, WalletRuleInput } from "../../../generated/schema/privacy.ts";
import { randomCode } from "../../../platform/crypto/codes.ts";
import { Refusal, requireFound } from "../../../platform/errors/refusal.ts";
import { list, optionalText, parseInput, wholeNumber } from "../../../platform/input/parse.ts";
import { clockTime, timeZone } from "../../../platform/runtime/local-time.ts";
import { setConsent } from "../profile/consent/consent.ts";
import { requeueMatching } from "../profile/consent/matching.ts";
import { type RuleTerms, ruleTermsOf } from "../profile/consent/rule-terms.ts";
import type { Runtime } from "../runtime.ts";
import { categoryOf, DETAILS, walletIri } from "./ontology.ts";
import { readPatterns } from "./patterns.ts";

export const ASKER = "?asker";

const period = z.object({
  weekdays: list(wholeNumber(1, 7), 7).min(1, "must name a day"),
  from: clockTime,
  until: clockTime,
  timeZone,
});
const termsInput = z.object({ label: optionalText(200), during: period.nullish(), substitute: optionalText(300) });

export type WalletRule = Choice & { terms: RuleTerms | null };

export function ruleOf({ vault }: Runtime, choice: Choice): WalletRule {
  return { ...choice, terms: ruleTermsOf(vault, choice) };
}

/** Whether a rule's target matches the subject and predicate of a fact or a goal. The value is ignored. */
export function isTarget(target: Triple, [subject, predicate]: Triple): boolean {
  return target[1] === predicate && (target[0] === subject || isVariable(target[0]) || isVariable(subject));
}

export async function addRule(runtime: Runtime, ownerId: string, input: WalletRuleInput): Promise<void> {
  const { label, during = null, substitute: substituteText } = parseInput(termsInput, input);
  const [target = null] = readPatterns(input.target, "target", 1);
  if (!target === !input.category) throw new Refusal("INVALID_INPUT", "Give either a target or a category.", "target");
  const check = readPatterns(input.check, "check");
  const unless = readPatterns(input.unless, "unless");
  const substitute = substituteText && readSubstitute(substituteText);
  const terms: RuleTerms = {
    label,
    writes: input.writes ?? false,
    target,
    during,
    check,
    unless,
    precision: input.precision ?? "EXACT",
    substitute,
  };
  checkTerms(terms, input.granted);
  const categories = [target ? categoryOf(target[1]) : (input.category ?? "")];
  await setConsent(
    runtime,
    ownerId,
    { ...input, categories },
    { ruleKey: randomCode(10), sealedTerms: runtime.vault.seal(JSON.stringify(terms), ownerId) },
  );
}

/** Reads `?variable`, `<iri>` and `:name` as RDF terms, and anything else as text. */
function readSubstitute(text: string): Term | null {
  if (!/^(\?\w+|<\S+>|:\w+)$/.test(text)) return literal(text);
  return readPatterns(`:a :b ${text}`, "substitute")[0]?.[2] ?? null;
}

function canBlurTo(predicate: Term, precision: Precision): boolean {
  const category = categoryOf(predicate);
  if (category === "BIRTH_DATE") return precision === "AGE_RANGE";
  if (category === "POSTCODE") return precision === "DISTRICT";
  return !DETAILS.has(predicate) && precision !== "AGE_RANGE";
}

function checkTerms({ target, check, precision, substitute, writes }: RuleTerms, granted: boolean): void {
  const refuse = (message: string, field: string): Refusal => new Refusal("INVALID_INPUT", message, field);
  const category = target && categoryOf(target[1]);
  if (category === "PURCHASE_HISTORY")
    throw refuse("Purchases are shared as a whole: name the category PURCHASE_HISTORY.", "target");
  if (writes && (!target || DETAILS.has(target[1]) || !target[1].startsWith(walletIri(""))))
    throw refuse("A rule for writing needs a target in the wallet's own words, and that is no detail.", "target");
  if (precision === "EXACT" && substitute === null) return;
  if (!target || !granted || writes) throw refuse("Only a rule that lets a target be read can blur it.", "precision");
  if (substitute === null) {
    if (!canBlurTo(target[1], precision)) throw refuse("That fact has no such coarser form.", "precision");
    return;
  }
  if (category === "PAYMENT_REFERENCE") throw refuse("A way to pay is never falsified.", "substitute");
  if (precision !== "EXACT") throw refuse("Give a precision or a substitute, not both.", "substitute");
  if (isVariable(substitute) && !variablesIn(check).includes(substitute))
    throw refuse(`The check gives ${substitute} no value.`, "substitute");
  if (DETAILS.has(target[1])) {
    // A substitute for a detail must have a valid format, so that the asker cannot recognise it.
    const form = personalDetails[textOf(target[1]).slice(1) as keyof typeof personalDetails];
    parseInput(z.object({ substitute: form }), { substitute: textOf(substitute) });
  }
}

export async function removeRule({ db, vault, clock }: Runtime, ownerId: string, id: string): Promise<void> {
  await db.$transaction(async (tx) => {
    await requeueMatching(tx, vault, ownerId, clock());
    // The call above locks the shopper's choices. The call below sees them without the deleted rule.
    const { count } = await tx.choice.deleteMany({
      where: { shopperId: ownerId, id: /^\d{1,18}$/.test(id) ? BigInt(id) : -1n },
    });
    requireFound(count || null, "rule", "ruleId");
    await requeueMatching(tx, vault, ownerId, clock());
  });
}
