import type { Choice } from "../../../../generated/prisma/privacy/client.ts";
import type { Vault } from "../../../../platform/crypto/vault.ts";
import type { Vocabulary } from "../../vocabulary/vocabulary.ts";
import { choiceAppliesTo, consents, type Use } from "./covers.ts";
import { isInPeriod, ruleTermsOf } from "./rule-terms.ts";

/**
 * Whether one shopper agrees to a use of true values, judged without opening their wallet. It takes a plain yes. A rule
 * that denies the data, or replaces it by a substitute, is a refusal whatever its check, as only the wallet can run that.
 * `at` is when the use takes place. A use that lasts is refused by a rule for any hours.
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
  return consents(vocabulary, plain, use) && !relevant.some(refuses);
}
