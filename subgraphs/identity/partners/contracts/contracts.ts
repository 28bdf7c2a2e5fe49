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
import { type Caller, holds, RETAILER } from "../../../../platform/access/caller.ts";
import { limitsSchema } from "../../../../platform/access/limits.ts";
import { publicKeyText } from "../../../../platform/crypto/jwk.ts";
import { Denial } from "../../../../platform/errors/denial.ts";
import { found, Refusal } from "../../../../platform/errors/refusal.ts";
import { change, parseInput } from "../../../../platform/input/parse.ts";
import { after, DAY } from "../../../../platform/runtime/clock.ts";
import type { Runtime, Transaction } from "../../runtime.ts";
import { revoking } from "../../tokens/revocations.ts";
import { signContractGrant } from "./authority.ts";
import { currentGrantId, rightsInput } from "./terms.ts";

const USUAL_LENGTH = 365 * DAY;

const keyInput = z.object({ publicKey: z.string().trim().pipe(publicKeyText) });
const termsInput = z.object({ rights: change(rightsInput), limits: change(limitsInput) });

export async function signContract(runtime: Runtime, input: ContractSignInput): Promise<Contract> {
  const { db } = runtime;
  const now = runtime.clock();
  const { publicKey } = parseInput(keyInput, input);
  const given = parseInput(termsInput, input);
  const partner = found(
    await db.organization.findFirst({ where: { id: input.organizationId, NOT: { id: RETAILER } } }),
    "partner",
    "organizationId",
  );
  const tier = found(await db.tier.findUnique({ where: { handle: toHandle(input.tier) } }), "tier", "tier");

  const limits = { ...limitsSchema.parse(tier.limits), ...given.limits };
  if (tier.chosenRegions && !(limits.regions ?? limits.stores ?? limits.postcodes)) {
    throw new Refusal(
      "INVALID_INPUT",
      `A ${tier.name} contract names its regions, stores or postcodes.`,
      "limits",
      "regions",
    );
  }
  const startsAt = input.startsAt ?? now;
  const period = checkedPeriod(startsAt, input.endsAt ?? after(startsAt, USUAL_LENGTH));

  const id = uuid();
  const chain = await signContractGrant(runtime, { holder: partner.name, publicKey, contractId: id });
  const data = {
    id,
    organizationId: partner.id,
    tier: tier.name,
    rights: given.rights ?? tier.rights,
    limits,
    ...period,
    publicKey,
    chain,
  };
  return db.$transaction(async (tx) => fileGrant(tx, await tx.contract.create({ data }), now));
}

/** The gateways forget every token under the contract, and so read its new terms. */
export async function updateContract(runtime: Runtime, input: ContractUpdateInput): Promise<Contract> {
  const terms = parseInput(termsInput, input);
  return revoking(runtime, async (tx, revoke) => {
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
  const isItsHolder = caller.hops.length === 1 && caller.hops[0]?.account === id;
  if (!isItsHolder && !holds(caller, "PARTNERS_MANAGE"))
    throw new Denial("FORBIDDEN", "Only the partner itself or an administrator can replace its key.");

  const known = found(
    await runtime.db.contract.findUnique({ where: { id }, include: { organization: true } }),
    "contract",
    "contractId",
  );
  const chain = await signContractGrant(runtime, { holder: known.organization.name, publicKey, contractId: id });
  return revoking(runtime, async (tx, revoke) => {
    const retired = currentGrantId(await lockContract(tx, id));
    const { count } = await tx.grant.updateMany({ where: { id: retired, revokedAt: null }, data: { retiredAt: now } });
    if (count === 0)
      throw new Refusal("STATE_CONFLICT", "This contract has been revoked. Sign a new one.", "contractId");
    await revoke(retired);
    return fileGrant(tx, await tx.contract.update({ where: { id }, data: { publicKey, chain } }), now);
  });
}

async function fileGrant(tx: Transaction, contract: Contract, now: Date): Promise<Contract> {
  const id = currentGrantId(contract);
  const { organizationId, chain, publicKey } = contract;
  // A key finds its contract by itself, so registering another's would lead that partner astray.
  if (await tx.contract.findFirst({ where: { publicKey, organizationId: { not: organizationId } } })) {
    throw new Refusal("ALREADY_EXISTS", "This key is registered to another organisation.", "publicKey");
  }
  await tx.grant.create({
    data: { id, organizationId, contractId: contract.id, lineage: [id], jws: chain.at(-1) ?? "", seenAt: now },
  });
  return contract;
}

async function lockContract(tx: Transaction, id: string): Promise<Contract> {
  await tx.$executeRaw`SELECT FROM "Contract" WHERE id = ${id} FOR NO KEY UPDATE`;
  return found(await tx.contract.findUnique({ where: { id } }), "contract", "contractId");
}

function checkedPeriod(startsAt: Date, endsAt: Date): { startsAt: Date; endsAt: Date } {
  if (endsAt <= startsAt) throw new Refusal("INVALID_INPUT", "A contract must end after it begins.", "endsAt");
  return { startsAt, endsAt };
}
