import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { containing } from "../../../../platform/database/containing.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { done, payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadOrganization } from "../../organizations/loaders.ts";
import { importMembers } from "./import.ts";
import { issueMemberCode, membersOf, removeMember, saveMember, suspendMember } from "./members.ts";
import { nameOf, nameWords } from "./names.ts";
import { findMemberByKey, issueProof, linkMember } from "./proofs.ts";

export const memberResolvers: Resolvers = {
  Query: {
    members(_, { search, ...args }, { runtime, caller }) {
      const words = nameWords(runtime, membersOf(caller).organizationId, search ?? "");
      const byName = words.length > 0 ? [{ nameWords: { hasEvery: words } }] : [];
      const matches = search ? { OR: [...byName, { number: containing(search) }] } : {};
      return paginate(args, "id", (page) =>
        runtime.db.member.findMany({
          ...page,
          where: { ...membersOf(caller), ...matches },
          orderBy: [{ number: "asc" }, { id: "asc" }],
        }),
      );
    },
    memberStanding: (_, { memberKey }, { runtime }) => findMemberByKey(runtime, memberKey),
  },
  Mutation: {
    memberSave: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ member: await saveMember(runtime, caller, input) })),
    membersImport: (_, { input }, { runtime, caller }) => payload(() => importMembers(runtime, caller, input)),
    memberSuspend: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ member: await suspendMember(runtime, caller, input.memberId, input.suspended) })),
    memberRemove: (_, { input }, { runtime, caller }) => done(() => removeMember(runtime, caller, input.memberId)),
    memberCodeIssue: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ code: await issueMemberCode(runtime, caller, input.memberId) })),
    memberLink: (_, { input }, { runtime }) => payload(() => linkMember(runtime, input.code)),
    memberProofIssue: (_, { input }, { runtime }) => payload(async () => ({ proof: await issueProof(runtime, input) })),
  },
  Member: {
    name: (member, _, { runtime }) => nameOf(runtime, member),
    linked: ({ keyHash }) => keyHash !== null,
  },
  MemberStanding: {
    organization: ({ organizationId }, _, { runtime }) => required(loadOrganization(runtime, organizationId)),
  },
};
