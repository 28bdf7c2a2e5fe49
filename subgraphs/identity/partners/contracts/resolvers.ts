import { describeLimits } from "../../../../domain/grants/describe-limits.ts";
import { delegable } from "../../../../domain/grants/grant.ts";
import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadOrganization } from "../../organizations/loaders.ts";
import type { ContractModel } from "../models.ts";
import { rotateAuthority } from "./authority.ts";
import { rotateContractKey, signContract, updateContract } from "./contracts.ts";
import { contractOfCaller, currentGrantOf, latestContractWithKey, listContracts } from "./reads.ts";
import { listTiers, saveTier } from "./tiers.ts";

const withGrantChain = (contract: ContractModel): { contract: ContractModel; chain: string[] } => ({
  contract,
  chain: contract.chain,
});

export const contractResolvers: Resolvers = {
  Query: {
    tiers: (_, args, { runtime }) => listTiers(runtime, args),
    contracts: (_, args, { runtime }) => listContracts(runtime, args),
    myContract: (_, __, { runtime, caller }) => contractOfCaller(runtime, caller),
    contractChain: async (_, { publicKey }, { runtime }) =>
      (await latestContractWithKey(runtime, publicKey))?.chain ?? null,
  },
  Mutation: {
    tierSave: (_, { input }, { runtime }) => payload(async () => ({ tier: await saveTier(runtime, input) })),
    contractSign: (_, { input }, { runtime }) => payload(() => signContract(runtime, input).then(withGrantChain)),
    contractUpdate: (_, { input }, { runtime }) => payload(() => updateContract(runtime, input).then(withGrantChain)),
    contractKeyRotate: (_, { input }, { runtime, caller }) =>
      payload(() => rotateContractKey(runtime, caller, input).then(withGrantChain)),
    storeKeysRotate: (_, __, { runtime }) => emptyPayload(() => rotateAuthority(runtime)),
  },
  Tier: {
    rights: ({ rights }) => delegable(rights),
    limits: ({ limits }) => describeLimits(limits),
  },
  Contract: {
    organization: ({ organizationId }, _, { runtime }) => required(loadOrganization(runtime, organizationId)),
    rights: ({ rights }) => delegable(rights),
    limits: ({ limits }) => describeLimits(limits),
    grant: (contract, _, { runtime }) => currentGrantOf(runtime, contract),
  },
};
