import { z } from "zod";
import type { Account } from "../../../../generated/prisma/identity/client.ts";
import type { StaffMemberCreateInput } from "../../../../generated/schema/identity.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { parseInput, text } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import { inTransactionWithRevocations } from "../../tokens/revocations.ts";
import { createAccount, prepareLogin } from "./accounts.ts";
import { requireStore } from "./stores.ts";

export const nameInput = z.object({ name: text(120) });

export function listStaffMembers({ db }: Runtime, args: PageArguments): Promise<Connection<Account>> {
  return paginate(args, "id", (page) =>
    db.account.findMany({
      ...page,
      where: { kind: { in: ["STAFF", "ADMIN"] } },
      orderBy: [{ name: "asc" }, { id: "asc" }],
    }),
  );
}

export async function createStaffMember(runtime: Runtime, input: StaffMemberCreateInput): Promise<Account> {
  const { name } = parseInput(nameInput, input);
  if (!input.password && !runtime.provider)
    throw new Refusal("INVALID_INPUT", "Give a first password, as this server has no other way in.", "password");
  let storeId: string | undefined;
  if (input.role === "STAFF") {
    if (!input.storeId) throw new Refusal("INVALID_INPUT", "Say which store they work in.", "storeId");
    storeId = await requireStore(runtime, input.storeId);
  }
  return createAccount(runtime.db, { kind: input.role, name, storeId, ...(await prepareLogin(runtime, input)) });
}

export function disableStaffMember(runtime: Runtime, caller: Caller, id: string): Promise<Account> {
  if (id === caller.id)
    throw new Refusal("INVALID_INPUT", "Ask another administrator to disable your account.", "staffMemberId");
  return inTransactionWithRevocations(runtime, async (tx, revoke) => {
    const account = requireFound(
      await tx.account.findFirst({ where: { id, kind: { not: "SHOPPER" } } }),
      "staff member",
      "staffMemberId",
    );
    await revoke(id);
    return tx.account.update({ where: { id }, data: { disabledAt: account.disabledAt ?? runtime.clock() } });
  });
}
