import type { Till } from "../../../../generated/prisma/identity/client.ts";
import type { TillCreateInput, TillSignInInput } from "../../../../generated/schema/identity.ts";
import { randomSecret, sha256 } from "../../../../platform/crypto/secrets.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import { defaultTokenExpiry, type IssuedToken, issueToken } from "../../tokens/issue.ts";
import { inTransactionWithRevocations } from "../../tokens/revocations.ts";
import { nameInput } from "../accounts/staff.ts";
import { requireStore } from "../accounts/stores.ts";

export function listTills({ db }: Runtime, args: PageArguments): Promise<Connection<Till>> {
  return paginate(args, "id", (page) => db.till.findMany({ ...page, orderBy: [{ name: "asc" }, { id: "asc" }] }));
}

/** The secret is 256 random bits, so a fast hash is enough to protect it, and sign-in needs no rate limit. */
export async function createTill(runtime: Runtime, input: TillCreateInput): Promise<{ till: Till; secret: string }> {
  const { name } = parseInput(nameInput, input);
  const storeId = await requireStore(runtime, input.storeId);
  const secret = randomSecret("aws_");
  return { till: await runtime.db.till.create({ data: { name, storeId, secretHash: sha256(secret) } }), secret };
}

export async function signInTill(runtime: Runtime, { tillId, secret }: TillSignInInput): Promise<IssuedToken> {
  const till = await runtime.db.till.findFirst({ where: { id: tillId, secretHash: sha256(secret), disabledAt: null } });
  if (!till) throw new Refusal("CREDENTIALS_INVALID", "The till's id or secret is wrong, or it has been disabled.");
  return issueToken(runtime.db, { tillId }, defaultTokenExpiry(runtime));
}

export function disableTill(runtime: Runtime, id: string): Promise<Till> {
  return inTransactionWithRevocations(runtime, async (tx, revoke) => {
    const till = requireFound(await tx.till.findUnique({ where: { id } }), "till", "tillId");
    await revoke(id);
    return tx.till.update({ where: { id }, data: { disabledAt: till.disabledAt ?? runtime.clock() } });
  });
}
