// A link is queued in the transaction that asks for it, and mailed from there, so no answer waits on the mail server.
import type { Account, LinkPurpose, MailedLink } from "../../../../generated/prisma/identity/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { Sealer } from "../../../../platform/crypto/seal.ts";
import { type Rate, spend } from "../../../../platform/database/rate-limit.ts";
import { codeOf } from "../../../../platform/errors/operator-error.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { after, DAY, HOUR, MINUTE } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { addressOf } from "./addresses.ts";

const MAILS: Rate = { what: "such mails to this address", count: 5, minutes: 60 };
const RETRY_AFTER = MINUTE;
const AT_ONCE = 10;

const KINDS = {
  VERIFY: {
    lifetime: DAY,
    subject: "Verify your address",
    action: "confirm that this address is yours",
    lasts: "a day",
  },
  RESET: { lifetime: HOUR, subject: "Choose a new password", action: "choose a new password", lasts: "an hour" },
};

const PAGE_OF = { SHOPPER: "/shop", STAFF: "/staff", ADMIN: "/console" };

/** A link's code is its id, sealed. So the table holds nothing that opens an account. */
const codes = ({ keys }: Runtime): Sealer => new Sealer(keys, "mailed link");

/**
 * It takes the same steps whether or not the address has an account. One that signs in through the provider alone gets
 * no reset, which would outlast the end of its account there.
 */
export async function queueLink(
  runtime: Runtime,
  tx: Transaction,
  purpose: LinkPurpose,
  emailHash: string,
): Promise<void> {
  if (!runtime.mailer) throw new Refusal("MAIL_UNAVAILABLE", "This server sends no mail. Ask the chain for help.");
  const now = runtime.clock();
  await spend(tx, MAILS, `${purpose}:${emailHash}`, now);
  await tx.$executeRaw`
    INSERT INTO "MailedLink" (id, "accountId", purpose, "expiresAt", "sendAt")
    SELECT gen_random_uuid(), id, ${purpose}::"LinkPurpose", ${after(now, KINDS[purpose].lifetime)}, ${now} FROM "Account"
    WHERE "emailHash" = ${emailHash} AND "disabledAt" IS NULL AND (${purpose === "VERIFY"} OR "passwordHash" IS NOT NULL OR NOT "emailVerified" AND kind = 'SHOPPER')`;
}

export function claimUnsent({ db, clock }: Runtime): Promise<MailedLink[]> {
  const now = clock();
  return db.$queryRaw`
    UPDATE "MailedLink" SET "sendAt" = ${after(now, RETRY_AFTER)} WHERE id IN (
      SELECT id FROM "MailedLink" WHERE "sendAt" <= ${now} AND "expiresAt" > ${now} ORDER BY "sendAt" LIMIT ${AT_ONCE} FOR UPDATE SKIP LOCKED)
    RETURNING *`;
}

export async function mailLink(runtime: Runtime, { id, accountId, purpose }: MailedLink): Promise<void> {
  const { db, mailer, settings } = runtime;
  const account = await db.account.findUnique({ where: { id: accountId } });
  const to = account && addressOf(runtime, account);
  if (!account || !to) return;
  const { name } = await db.organization.findUniqueOrThrow({ where: { id: RETAILER } });
  const { subject, action, lasts } = KINDS[purpose];
  const link = new URL(
    `${PAGE_OF[account.kind]}#${purpose.toLowerCase()}=${codes(runtime).seal(id, purpose)}`,
    settings.publicUrl,
  );
  const text = `Open this link to ${action}:\n\n${link}\n\nIt works once, for ${lasts}. If you did not ask ${name} for it, do nothing.\n`;
  await mailer?.send({ to, subject: `${name}: ${subject}`, text }).catch((error: unknown) => {
    // A mail server's own words tend to quote the address.
    throw new Error(`The mail server did not take a mail (${codeOf(error) ?? "no code"}).`);
  });
  await db.mailedLink.updateMany({ where: { id }, data: { sendAt: null } });
}

/** Uses up a code, and the account's other links for the same purpose. Gives that account. */
export async function redeemLink(
  runtime: Runtime,
  tx: Transaction,
  purpose: LinkPurpose,
  code: string,
  accountId?: string,
): Promise<Account> {
  const id = codes(runtime).open(code.trim(), purpose) ?? "";
  const where = { id, accountId, expiresAt: { gt: runtime.clock() }, account: { disabledAt: null } };
  const link = await tx.mailedLink.findFirst({ where });
  // Two links of one account take turns here, and the later one finds itself gone.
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
