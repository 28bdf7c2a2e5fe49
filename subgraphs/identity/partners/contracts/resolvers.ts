import { describeLimits } from "../../../../domain/grants/describe-limits.ts";
import { delegable } from "../../../../domain/grants/grant.ts";
import type { Contract } from "../../../../generated/prisma/identity/client.ts";
import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadOrganization } from "../../organizations/loaders.ts";
import { rotateAuthority } from "./authority.ts";
import { rotateContractKey, signContract, updateContract } from "./contracts.ts";
import { currentGrantId } from "./terms.ts";
import { saveTier } from "./tiers.ts";

const withGrantChain = (contract: Contract): { contract: Contract; chain: string[] } => ({
  contract,
  chain: contract.chain,
});

export const contractResolvers: Resolvers = {
  Query: {
    tiers: (_, args, { runtime }) =>
      paginate(args, "handle", (page) => runtime.db.tier.findMany({ ...page, orderBy: { handle: "asc" } })),
    contracts: (_, { organizationId, ...args }, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.contract.findMany({ ...page, where: { organizationId }, orderBy: { id: "desc" } }),
      ),
    myContract: (_, __, { runtime, caller }) =>
      runtime.db.contract.findUnique({ where: { id: caller.hops[0]?.account ?? "" } }),
    contractChain: async (_, { publicKey }, { runtime }) =>
      (await runtime.db.contract.findFirst({ where: { publicKey }, orderBy: { id: "desc" } }))?.chain ?? null,
  },
  Mutation: {
    tierSave: (_, { input }, { runtime }) => payload(async () => ({ tier: await saveTier(runtime, input) })),
    contractSign: (_, { input }, { runtime }) => payload(() => signContract(runtime, input).then(withGrantChain)),
    contractUpdate: (_, { input }, { runtime }) => payload(() => updateContract(runtime, input).then(withGrantChain)),
    contractKeyRotate: (_, { input }, { runtime, caller }) =>
      payload(() => rotateContractKey(runtime, caller, input).then(withGrantChain)),
    storeKeysRotate: (_, __, { runtime }) => done(() => rotateAuthority(runtime)),
  },
  Tier: {
    rights: ({ rights }) => delegable(rights),
    limits: ({ limits }) => describeLimits(limits),
  },
  Contract: {
    organization: ({ organizationId }, _, { runtime }) => required(loadOrganization(runtime, organizationId)),
    rights: ({ rights }) => delegable(rights),
    limits: ({ limits }) => describeLimits(limits),
    grant: (contract, _, { runtime }) =>
      runtime.db.grant.findUniqueOrThrow({ where: { id: currentGrantId(contract) } }),
  },
};
