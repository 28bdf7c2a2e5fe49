import type { Caller } from "../../../../platform/access/caller.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import type { Runtime } from "../../runtime.ts";
import { queueLink, redeemLink } from "../accounts/mailed-links.ts";

export async function sendVerification(runtime: Runtime, { id }: Caller): Promise<void> {
  const { emailHash, emailVerified } = await runtime.db.account.findUniqueOrThrow({ where: { id } });
  if (!emailHash || emailVerified)
    throw new Refusal("STATE_CONFLICT", "You have no address that is still to be verified.");
  await runtime.db.$transaction((tx) => queueLink(runtime, tx, "VERIFY", emailHash));
}

export function verifyEmail(runtime: Runtime, { id }: Caller, code: string): Promise<void> {
  return runtime.db.$transaction(async (tx) => {
    await redeemLink(runtime, tx, "VERIFY", code, id);
    await tx.account.update({ where: { id }, data: { emailVerified: true } });
  });
}
