import type { Choice } from "../../../../generated/prisma/privacy/client.ts";
import type { Vault } from "../../../../platform/crypto/vault.ts";
import type { Vocabulary } from "../../vocabulary/vocabulary.ts";
import { choiceAppliesTo, choicesAllow, type Use } from "./combine-choices.ts";
import { isInPeriod, ruleTermsOf } from "./rule-terms.ts";

/**
 * Whether a shopper consents to a use of their true values, decided without opening their wallet.
 *
 * Only a plain choice can give that consent. A wallet rule that denies the data, or gives a substitute for it, counts
 * as a refusal whatever its check says, because only the wallet can run a check.
 *
 * `at` is the time of the use. For a "lasting" use, a rule that applies only at some hours also counts as a refusal.
 */
export function consentsWithoutWallet(
  vault: Vault,
  vocabulary: Vocabulary,
  choices: readonly Choice[],
  use: Use,
  at: Date | "lasting",
): boolean {
  const relevant = choices.filter((choice) => choiceAppliesTo(vocabulary, choice, use));
  const refuses = (choice: Choice): boolean => {
    const terms = ruleTermsOf(vault, choice);
    if (!terms || terms.writes) return false;
    return (!choice.granted || terms.substitute !== null) && (at === "lasting" || isInPeriod(terms, at));
  };
  const plain = relevant.filter(({ sealedTerms }) => sealedTerms === null);
  return choicesAllow(vocabulary, plain, use) && !relevant.some(refuses);
}
