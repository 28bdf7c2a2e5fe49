import type { Resolvers } from "../../../generated/schema/privacy.ts";
import { recordAuditNotes } from "./notes.ts";
import { checkpointFor, proveConsistency, proveInclusion, readLeaves } from "./proofs.ts";
import { listAuditRecords } from "./records.ts";

export const auditResolvers: Resolvers = {
  Query: {
    auditRecords: (_, args, { runtime }) => listAuditRecords(runtime, args),
    privacyKey: (_, __, { runtime }) => runtime.signer.publicKey,
    auditCheckpoint: (_, __, { runtime, caller }) => checkpointFor(runtime, caller),
    auditConsistencyProof: (_, { from, to }, { runtime, caller }) => proveConsistency(runtime, caller, from, to),
    auditInclusionProof: (_, { position, size }, { runtime }) => proveInclusion(runtime, position, size),
    auditLeaves: (_, { from }, { runtime }) => readLeaves(runtime, from),
  },
  Mutation: {
    auditNotesRecord: (_, { notes }, { runtime }) => recordAuditNotes(runtime, notes).then(() => true),
  },
  AuditRecord: {
    position: ({ position }) => (position === null ? null : Number(position)),
    shopperId: ({ subject }, _, { runtime }) => runtime.subjects.open(subject, ""),
    organization: ({ organizationId }) => ({ id: organizationId }),
  },
};
