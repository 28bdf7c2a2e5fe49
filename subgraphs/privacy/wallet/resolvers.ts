import { textOf } from "../../../domain/rdf/triples.ts";
import type { Resolvers } from "../../../generated/schema/privacy.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { paginate } from "../../../platform/database/pagination.ts";
import { payload } from "../../../platform/errors/refusal.ts";
import { announceProfileChange } from "../profile/changes.ts";
import { agentById } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { changeWallet, type Wallet, walletOf } from "./contents.ts";
import { addKnowledge, addResource, ownerOf, removeEntry } from "./edit.ts";
import { addRule, removeRule, ruleOf } from "./rules.ts";
import { stepsOf } from "./traces.ts";

/** A wallet gets its address when its owner first opens it. */
async function ownWallet(runtime: Runtime, caller: Caller): Promise<Wallet> {
  const ownerId = ownerOf(caller);
  const wallet = await walletOf(runtime, ownerId);
  if (wallet.address) return wallet;
  const made = await changeWallet(runtime, ownerId, () => ({}));
  if (caller.organizationId) await runtime.db.wallet.update({ where: { ownerId }, data: { ofOrganization: true } });
  return made;
}

const changing =
  <Input>(change: (runtime: Runtime, ownerId: string, input: Input) => Promise<unknown>) =>
  (_: unknown, { input }: { input: Input }, { runtime, caller }: { runtime: Runtime; caller: Caller }) =>
    payload(async () => {
      await change(runtime, (await ownWallet(runtime, caller)).ownerId, input);
      return { wallet: await ownWallet(runtime, caller) };
    });

export const walletResolvers: Resolvers = {
  Query: {
    myWallet: (_, __, { runtime, caller }) => ownWallet(runtime, caller),
    myWalletTraces: (_, args, { runtime, caller }) =>
      paginate(args, "id", (page) =>
        runtime.db.walletTrace.findMany({ ...page, where: { ownerId: ownerOf(caller) }, orderBy: { id: "desc" } }),
      ),
  },
  Mutation: {
    walletKnowledgeAdd: changing(addKnowledge),
    walletResourceAdd: changing(addResource),
    walletEntryRemove: changing((runtime, ownerId, { entryId }) => removeEntry(runtime, ownerId, entryId)),
    walletRuleAdd: changing(async (runtime, ownerId, input) => {
      await addRule(runtime, ownerId, input);
      await announceProfileChange(runtime, ownerId);
    }),
    walletRuleRemove: changing(async (runtime, ownerId, { ruleId }) => {
      await removeRule(runtime, ownerId, ruleId);
      await announceProfileChange(runtime, ownerId);
    }),
  },
  Wallet: {
    address: ({ address }, _, { caller }) => caller.organizationId ?? address ?? "",
    rules: ({ ownerId }, _, { runtime }) =>
      runtime.db.choice.findMany({ where: { shopperId: ownerId }, orderBy: { id: "desc" } }),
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
    agent: ({ agentId }, _, { runtime }) => (agentId ? agentById(runtime.db, agentId) : null),
    steps: (trace, _, { runtime }) => stepsOf(runtime, trace),
  },
};
