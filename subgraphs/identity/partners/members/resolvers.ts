import type { Resolvers } from "../../../../generated/schema/identity.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { required } from "../../../../platform/subgraph/loaders.ts";
import { loadOrganization } from "../../organizations/loaders.ts";
import { importMembers } from "./import.ts";
import { issueMemberCode, listMembers, removeMember, saveMember, suspendMember } from "./members.ts";
import { nameOf } from "./names.ts";
import { findMemberByKey, issueProof, linkMember } from "./proofs.ts";

export const memberResolvers: Resolvers = {
  Query: {
    members: (_, args, { runtime, caller }) => listMembers(runtime, caller, args),
    memberStanding: (_, { memberKey }, { runtime }) => findMemberByKey(runtime, memberKey),
  },
  Mutation: {
    memberSave: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ member: await saveMember(runtime, caller, input) })),
    membersImport: (_, { input }, { runtime, caller }) => payload(() => importMembers(runtime, caller, input)),
    memberSuspend: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ member: await suspendMember(runtime, caller, input.memberId, input.suspended) })),
    memberRemove: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => removeMember(runtime, caller, input.memberId)),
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
