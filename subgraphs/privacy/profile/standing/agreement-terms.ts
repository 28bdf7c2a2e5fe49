import { decodeJwt } from "jose";
import { z } from "zod";
import { type Acceptance, acceptance } from "../../../../domain/agreements/signature.ts";
import type { Agreement as Row } from "../../../../generated/prisma/privacy/client.ts";
import { storedViews } from "../../vocabulary/stages.ts";

const agreementTerms = z.object({
  id: z.string(),
  organizationId: z.string(),
  purposes: z.array(z.string()),
  views: storedViews,
  leasesPerHour: z.int(),
  retentionDays: z.int(),
  otherSoftware: z.boolean(),
  startsAt: z.coerce.date(),
  endsAt: z.coerce.date(),
  /** The partner's policy at the time of the proposal. */
  policy: z.string(),
});

export type AgreementTerms = z.infer<typeof agreementTerms>;

export type Agreement = Row & AgreementTerms & { accepted: Acceptance | null };

/** Parses the terms from the signed text itself, so that what is enforced cannot differ from what was signed. */
export function withTerms(row: Row): Agreement {
  const accepted = row.partnerSignature ? acceptance.parse(decodeJwt(row.partnerSignature)) : null;
  return { ...row, ...agreementTerms.parse(JSON.parse(row.text)), accepted };
}

export function isOver({ endedAt, endsAt }: Agreement, now: Date): boolean {
  return endedAt !== null || endsAt <= now;
}

export function isInForce(agreement: Agreement, now: Date): boolean {
  return agreement.signedAt !== null && agreement.startsAt <= now && !isOver(agreement, now);
}

export function isSuspended(agreement: Agreement, now: Date): boolean {
  return agreement.conflicts.length > 0 && !isOver(agreement, now);
}
