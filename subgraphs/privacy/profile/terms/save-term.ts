import { z } from "zod";
import type { TermInput } from "../../../../generated/schema/privacy.ts";
import { type Caller, RETAILER } from "../../../../platform/access/caller.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { list, optionalText, parseInput, text } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import type { Term } from "../../vocabulary/built-in.ts";
import { vocabularyOf } from "../../vocabulary/vocabulary.ts";
import { representedOrganization } from "../partners.ts";
import { inTransactionWithPolicyReview } from "../standing/review.ts";

const MAX_TERMS = 200;

const termInput = z.object({
  id: text(200).regex(/^[\w#][\w#:/.*-]*$/, "must be a name without spaces, such as AGE_RANGE"),
  label: optionalText(80),
  ranges: list(text(60), 50).nullish(),
});

/**
 * Adds a term, or changes its label and ranges. A term cannot be moved in its hierarchy, because choices and agreements
 * depend on its position.
 */
export function saveTerm(runtime: Runtime, caller: Caller, input: TermInput): Promise<Term> {
  const { kind } = input;
  const ownerId = representedOrganization(caller);
  const { id, label, ranges: inputRanges } = parseInput(termInput, input);
  const ranges = [...new Set(inputRanges)];
  if (!input.broader === !input.sameAs) throw new Refusal("INVALID_INPUT", "Give either broader or sameAs.", "broader");

  return inTransactionWithPolicyReview(runtime, async (tx) => {
    const vocabulary = await vocabularyOf(tx, ownerId);
    const broader = input.broader ? vocabulary.require(kind, input.broader, "broader") : null;
    const sameAs = input.sameAs ? vocabulary.require(kind, input.sameAs, "sameAs") : null;
    const isAttribute = ownerId === RETAILER && kind === "DATA" && broader !== null;
    if (isAttribute && broader !== "ATTRIBUTES") {
      throw new Refusal("INVALID_INPUT", "The retailer's own data categories go below ATTRIBUTES.", "broader");
    }
    if (isAttribute ? ranges.length < 2 : ranges.length > 0) {
      throw new Refusal("INVALID_INPUT", "An attribute has two ranges or more, and no other term has any.", "ranges");
    }

    const key = { ownerId, kind, id };
    const existing = await tx.term.findUnique({ where: { ownerId_kind_id: key } });
    const hasOtherMeaning = existing
      ? existing.broader !== broader || existing.sameAs !== sameAs
      : vocabulary.find(kind, id);
    if (hasOtherMeaning) {
      throw new Refusal("ALREADY_EXISTS", `${id} has a meaning already, which cannot be changed.`, "id");
    }
    if (!existing && (await tx.term.count({ where: { ownerId } })) >= MAX_TERMS) {
      throw new Refusal("INVALID_INPUT", `An organisation can add at most ${MAX_TERMS} terms.`);
    }
    const editable = { label: label ?? existing?.label ?? id, ranges };
    await tx.term.upsert({
      where: { ownerId_kind_id: key },
      create: { ...key, broader, sameAs, ...editable },
      update: editable,
    });
    return requireFound((await vocabularyOf(tx, ownerId)).find(kind, id), "term");
  });
}
