// The terms that make a choice a wallet rule, as they are stored.

import type { Term, Triple } from "../../../../domain/rdf/triples.ts";
import type { Choice } from "../../../../generated/prisma/privacy/client.ts";
import type { Precision } from "../../../../generated/schema/privacy.ts";
import type { Vault } from "../../../../platform/crypto/vault.ts";
import { isBetween, localTime } from "../../../../platform/runtime/local-time.ts";

export interface Period {
  weekdays: number[];
  from: string;
  until: string;
  timeZone: string;
}

export interface RuleTerms {
  label: string | null;
  writes: boolean;
  /** Null covers the rule's whole category. */
  target: Triple | null;
  during: Period | null;
  check: Triple[];
  unless: Triple[];
  precision: Precision;
  /** A value, or a variable of the check. */
  substitute: Term | null;
}

/** Null for a plain choice. */
export function ruleTermsOf(vault: Vault, { sealedTerms, shopperId }: Choice): RuleTerms | null {
  return sealedTerms === null ? null : (JSON.parse(vault.open(sealedTerms, shopperId)) as RuleTerms);
}

export function isInPeriod({ during }: RuleTerms, at: Date): boolean {
  if (!during) return true;
  const time = localTime(at, during.timeZone);
  return during.weekdays.includes(time.weekday) && isBetween(time, during);
}
