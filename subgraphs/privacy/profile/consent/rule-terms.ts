// A wallet rule is a choice with extra terms, which are stored as encrypted JSON. wallet/rules.ts creates them.

import type { Term, Triple } from "../../../../domain/rdf/triples.ts";
import type { Choice } from "../../../../generated/prisma/privacy/client.ts";
import type { Precision } from "../../../../generated/schema/privacy.ts";
import type { Vault } from "../../../../platform/crypto/vault.ts";
import { isBetween, localTime } from "../../../../platform/runtime/local-time.ts";

interface Period {
  weekdays: number[];
  from: string;
  until: string;
  timeZone: string;
}

export interface RuleTerms {
  label: string | null;
  /** True if the rule is about writing to the wallet, not about reading it. */
  writes: boolean;
  /** The pattern of the facts that the rule is about. If null, the rule covers its whole data category. */
  target: Triple | null;
  during: Period | null;
  /** The rule applies only if all these patterns hold. */
  check: Triple[];
  /** If there are any, the rule does not apply when all these patterns hold. */
  unless: Triple[];
  precision: Precision;
  /** What the asker gets instead of the true value: a fixed value, or a variable of `check`. */
  substitute: Term | null;
}

/** Decrypts the terms. Returns null for a plain choice. */
export function ruleTermsOf(vault: Vault, { sealedTerms, shopperId }: Choice): RuleTerms | null {
  return sealedTerms === null ? null : (JSON.parse(vault.open(sealedTerms, shopperId)) as RuleTerms);
}

export function isInPeriod({ during }: RuleTerms, at: Date): boolean {
  if (!during) return true;
  const time = localTime(at, during.timeZone);
  return during.weekdays.includes(time.weekday) && isBetween(time, during);
}
