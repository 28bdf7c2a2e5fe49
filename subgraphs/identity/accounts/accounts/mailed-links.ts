// Links for verifying an e-mail address or resetting a password. A link is queued in the request's transaction, and a
// background job mails it, so no response waits for the mail server.
import type { Account, LinkPurpose, MailedLink } from "../../../../generated/prisma/identity/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { Sealer } from "../../../../platform/crypto/seal.ts";
import { type Rate, spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { codeOf } from "../../../../platform/errors/operator-error.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, DAY, HOUR, MINUTE } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { emailOf } from "./emails.ts";

const MAIL_RATE: Rate = { what: "such mails to this address", count: 5, minutes: 60 };
const RETRY_AFTER = MINUTE;
const CLAIM_BATCH_SIZE = 10;

const LINK_KINDS = {
  VERIFY: {
    lifetime: DAY,
    subject: "Verify your address",
    action: "confirm that this address is yours",
    lasts: "a day",
  },
  RESET: { lifetime: HOUR, subject: "Choose a new password", action: "choose a new password", lasts: "an hour" },
};

const PAGE_OF = { SHOPPER: "/shop", STAFF: "/staff", ADMIN: "/console" };

/** A link's code is its sealed id. So the table alone holds nothing that gives access to an account. */
const codeSealer = ({ keys }: Runtime): Sealer => new Sealer(keys, "mailed link");

/**
 * Queues a link for the account with this e-mail address, if there is one. It takes the same steps either way, so it
 * does not reveal whether the account exists.
 *
 * An account that signs in only through the OpenID Connect provider gets no reset link. A password would keep working
 * after the provider had closed the person's account.
 */
export async function queueLink(
  runtime: Runtime,
  tx: Transaction,
  purpose: LinkPurpose,
  emailHash: string,
): Promise<void> {
  if (!runtime.mailer) throw new Refusal("MAIL_UNAVAILABLE", "This server sends no mail. Ask the retailer for help.");
  const now = runtime.clock();
  await spendRateLimit(tx, MAIL_RATE, `${purpose}:${emailHash}`, now);
  await tx.$executeRaw`
    INSERT INTO "MailedLink" (id, "accountId", purpose, "expiresAt", "sendAt")
    SELECT gen_random_uuid(), id, ${purpose}::"LinkPurpose", ${after(now, LINK_KINDS[purpose].lifetime)}, ${now}
    FROM "Account"
    WHERE "emailHash" = ${emailHash} AND "disabledAt" IS NULL
      -- A reset is only for an account that has a password, or for a shopper whose address is not verified.
      AND (${purpose === "VERIFY"} OR "passwordHash" IS NOT NULL OR NOT "emailVerified" AND kind = 'SHOPPER')`;
}

/** Claims the links that are due to be mailed. It moves `sendAt` forward, so a link is retried if mailing fails. */
export function claimUnsentLinks({ db, clock }: Runtime): Promise<MailedLink[]> {
  const now = clock();
  return db.$queryRaw`
    UPDATE "MailedLink" SET "sendAt" = ${after(now, RETRY_AFTER)} WHERE id IN (
      SELECT id FROM "MailedLink" WHERE "sendAt" <= ${now} AND "expiresAt" > ${now}
      ORDER BY "sendAt" LIMIT ${CLAIM_BATCH_SIZE} FOR UPDATE SKIP LOCKED)
    RETURNING *`;
}

export async function mailLink(runtime: Runtime, { id, accountId, purpose }: MailedLink): Promise<void> {
  const { db, mailer, settings } = runtime;
  const account = await db.account.findUnique({ where: { id: accountId } });
  const to = account && emailOf(runtime, account);
  if (!account || !to) return;
  const { name } = await db.organization.findUniqueOrThrow({ where: { id: RETAILER } });
  const { subject, action, lasts } = LINK_KINDS[purpose];
  const link = new URL(
    `${PAGE_OF[account.kind]}#${purpose.toLowerCase()}=${codeSealer(runtime).seal(id, purpose)}`,
    settings.publicUrl,
  );
  const text = `Open this link to ${action}:\n\n${link}\n\nIt works once, for ${lasts}. If you did not ask ${name} for it, do nothing.\n`;
  await mailer?.send({ to, subject: `${name}: ${subject}`, text }).catch((error: unknown) => {
    // The mail server's own message is left out, because it often quotes the e-mail address.
    throw new Error(`The mail server did not take a mail (${codeOf(error) ?? "no code"}).`);
  });
  await db.mailedLink.updateMany({ where: { id }, data: { sendAt: null } });
}

/** Uses up a link's code, and deletes the account's other links for the same purpose. Returns the account. */
export async function redeemLink(
  runtime: Runtime,
  tx: Transaction,
  purpose: LinkPurpose,
  code: string,
  accountId?: string,
): Promise<Account> {
  const id = codeSealer(runtime).open(code.trim(), purpose) ?? "";
  const where = { id, accountId, expiresAt: { gt: runtime.clock() }, account: { disabledAt: null } };
  const link = await tx.mailedLink.findFirst({ where });
  // If two links of one account are redeemed at once, the second waits for this lock and then finds itself deleted.
  if (link) await tx.$executeRaw`SELECT FROM "Account" WHERE id = ${link.accountId} FOR UPDATE`;
  if (!link || (await tx.mailedLink.deleteMany({ where })).count === 0)
    throw new Refusal(
      "CREDENTIALS_INVALID",
      "This link has expired, was used, or is for another account. Ask for a new one.",
      "code",
    );
  await tx.mailedLink.deleteMany({ where: { accountId: link.accountId, purpose } });
  return tx.account.findUniqueOrThrow({ where: { id: link.accountId } });
}
