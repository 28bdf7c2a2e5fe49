import { textOf } from "../../../domain/rdf/triples.ts";
import type { Resolvers } from "../../../generated/schema/privacy.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { announceProfileChange } from "../profile/changes.ts";
import { listChoices } from "../profile/consent/consent.ts";
import { walletAgentById } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { addKnowledge, addResource, openOwnWallet, removeEntry } from "./edit.ts";
import { addRule, removeRule, ruleOf } from "./rules.ts";
import { listOwnTraces, stepsOf } from "./traces.ts";

/** Makes the resolver of a mutation that changes the caller's own wallet, and returns the changed wallet. */
const walletMutation =
  <Input>(change: (runtime: Runtime, ownerId: string, input: Input) => Promise<unknown>) =>
  (_: unknown, { input }: { input: Input }, { runtime, caller }: { runtime: Runtime; caller: Caller }) =>
    payload(async () => {
      await change(runtime, (await openOwnWallet(runtime, caller)).ownerId, input);
      return { wallet: await openOwnWallet(runtime, caller) };
    });

export const walletResolvers: Resolvers = {
  Query: {
    myWallet: (_, __, { runtime, caller }) => openOwnWallet(runtime, caller),
    myWalletTraces: (_, args, { runtime, caller }) => listOwnTraces(runtime, caller, args),
  },
  Mutation: {
    walletKnowledgeAdd: walletMutation(addKnowledge),
    walletResourceAdd: walletMutation(addResource),
    walletEntryRemove: walletMutation((runtime, ownerId, { entryId }) => removeEntry(runtime, ownerId, entryId)),
    walletRuleAdd: walletMutation(async (runtime, ownerId, input) => {
      await addRule(runtime, ownerId, input);
      await announceProfileChange(runtime, ownerId);
    }),
    walletRuleRemove: walletMutation(async (runtime, ownerId, { ruleId }) => {
      await removeRule(runtime, ownerId, ruleId);
      await announceProfileChange(runtime, ownerId);
    }),
  },
  Wallet: {
    address: ({ address }, _, { caller }) => caller.organizationId ?? address ?? "",
    rules: ({ ownerId }, _, { runtime }) => listChoices(runtime, ownerId),
  },
  Choice: {
    id: ({ id }) => String(id),
    terms(choice, _, { runtime }) {
      const { terms } = ruleOf(runtime, choice);
      return (
        terms && {
          ...terms,
          fact: terms.target && textOf(terms.target[1]),
          hasCheck: terms.check.length + terms.unless.length > 0,
          substitute: terms.substitute && textOf(terms.substitute),
        }
      );
    },
  },
  WalletTrace: {
    organization: ({ organizationId: id }) => (id ? { id } : null),
    agent: ({ agentId }, _, { runtime }) => (agentId ? walletAgentById(runtime, agentId) : null),
    steps: (trace, _, { runtime }) => stepsOf(runtime, trace),
  },
};
