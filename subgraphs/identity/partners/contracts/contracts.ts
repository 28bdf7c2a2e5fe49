import { v7 as uuid } from "uuid";
import { z } from "zod";
import { limitsInput } from "../../../../domain/grants/limits-input.ts";
import { toHandle } from "../../../../domain/names/handles.ts";
import type { Contract } from "../../../../generated/prisma/identity/client.ts";
import type {
  ContractKeyRotateInput,
  ContractSignInput,
  ContractUpdateInput,
} from "../../../../generated/schema/identity.ts";
import { type Caller, hasRight, RETAILER } from "../../../../platform/access/caller.ts";
import { limitsSchema } from "../../../../platform/access/limits.ts";
import { publicKeyText } from "../../../../platform/crypto/jwk.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { Refusal, requireFound } from "../../../../platform/errors/refusal.ts";
import { optionalChange, parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { inTransactionWithRevocations } from "../../tokens/revocations.ts";
import { signContractGrant } from "./authority.ts";
import { currentGrantId, rightsInput } from "./terms.ts";

const DEFAULT_DURATION = 365 * DAY;

const keyInput = z.object({ publicKey: z.string().trim().pipe(publicKeyText) });
const termsInput = z.object({ rights: optionalChange(rightsInput), limits: optionalChange(limitsInput) });

export async function signContract(runtime: Runtime, input: ContractSignInput): Promise<Contract> {
  const { db } = runtime;
  const now = runtime.clock();
  const { publicKey } = parseInput(keyInput, input);
  const terms = parseInput(termsInput, input);
  const partner = requireFound(
    await db.organization.findFirst({ where: { id: input.organizationId, NOT: { id: RETAILER } } }),
    "partner",
    "organizationId",
  );
  const tier = requireFound(await db.tier.findUnique({ where: { handle: toHandle(input.tier) } }), "tier", "tier");

  const limits = { ...limitsSchema.parse(tier.limits), ...terms.limits };
  if (tier.chosenRegions && !(limits.regions ?? limits.stores ?? limits.postcodes)) {
    throw new Refusal(
      "INVALID_INPUT",
      `A ${tier.name} contract names its regions, stores or postcodes.`,
      "limits",
      "regions",
    );
  }
  const startsAt = input.startsAt ?? now;
  const period = checkedPeriod(startsAt, input.endsAt ?? after(startsAt, DEFAULT_DURATION));

  const id = uuid();
  const grantChain = await signContractGrant(runtime, { holder: partner.name, publicKey, contractId: id });
  const data = {
    id,
    organizationId: partner.id,
    tier: tier.name,
    rights: terms.rights ?? tier.rights,
    limits,
    ...period,
    publicKey,
    chain: grantChain,
  };
  return db.$transaction(async (tx) => storeContractGrant(tx, await tx.contract.create({ data }), now));
}

/** Revoking the contract's id makes the gateways drop its cached tokens, so that they read the new terms. */
export async function updateContract(runtime: Runtime, input: ContractUpdateInput): Promise<Contract> {
  const terms = parseInput(termsInput, input);
  return inTransactionWithRevocations(runtime, async (tx, revoke) => {
    const { id, startsAt, endsAt } = await lockContract(tx, input.contractId);
    await revoke(id);
    return tx.contract.update({
      where: { id },
      data: { ...terms, ...checkedPeriod(input.startsAt ?? startsAt, input.endsAt ?? endsAt) },
    });
  });
}

export async function rotateContractKey(
  runtime: Runtime,
  caller: Caller,
  input: ContractKeyRotateInput,
): Promise<Contract> {
  const { contractId: id } = input;
  const now = runtime.clock();
  const { publicKey } = parseInput(keyInput, input);
  const isContractHolder = caller.hops.length === 1 && caller.hops[0]?.account === id;
  if (!isContractHolder && !hasRight(caller, "PARTNERS_MANAGE"))
    throw new Denial("FORBIDDEN", "Only the partner itself or an administrator can replace its key.");

  const contract = requireFound(
    await runtime.db.contract.findUnique({ where: { id }, include: { organization: true } }),
    "contract",
    "contractId",
  );
  const grantChain = await signContractGrant(runtime, {
    holder: contract.organization.name,
    publicKey,
    contractId: id,
  });
  return inTransactionWithRevocations(runtime, async (tx, revoke) => {
    const retiredGrantId = currentGrantId(await lockContract(tx, id));
    const { count } = await tx.grant.updateMany({
      where: { id: retiredGrantId, revokedAt: null },
      data: { retiredAt: now },
    });
    if (count === 0)
      throw new Refusal("STATE_CONFLICT", "This contract has been revoked. Sign a new one.", "contractId");
    await revoke(retiredGrantId);
    return storeContractGrant(
      tx,
      await tx.contract.update({ where: { id }, data: { publicKey, chain: grantChain } }),
      now,
    );
  });
}

async function storeContractGrant(tx: Transaction, contract: Contract, now: Date): Promise<Contract> {
  const id = currentGrantId(contract);
  const { organizationId, chain: grantChain, publicKey } = contract;
  // A partner looks up its contract by its key. If another organisation registered that key, the partner would get the
  // wrong contract.
  if (await tx.contract.findFirst({ where: { publicKey, organizationId: { not: organizationId } } })) {
    throw new Refusal("ALREADY_EXISTS", "This key is registered to another organisation.", "publicKey");
  }
  await tx.grant.create({
    data: { id, organizationId, contractId: contract.id, lineage: [id], jws: grantChain.at(-1) ?? "", seenAt: now },
  });
  return contract;
}

async function lockContract(tx: Transaction, id: string): Promise<Contract> {
  await tx.$executeRaw`SELECT FROM "Contract" WHERE id = ${id} FOR NO KEY UPDATE`;
  return requireFound(await tx.contract.findUnique({ where: { id } }), "contract", "contractId");
}

function checkedPeriod(startsAt: Date, endsAt: Date): { startsAt: Date; endsAt: Date } {
  if (endsAt <= startsAt) throw new Refusal("INVALID_INPUT", "A contract must end after it begins.", "endsAt");
  return { startsAt, endsAt };
}
