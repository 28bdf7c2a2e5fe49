import { PROPERTIES } from "../../../domain/matching/properties.ts";
import type { IdentificationSystem } from "../../../generated/prisma/privacy/client.ts";
import type { MatchEvidence, Resolvers } from "../../../generated/schema/privacy.ts";
import type { Caller } from "../../../platform/access/caller.ts";
import { emptyPayload, payload } from "../../../platform/errors/refusal.ts";
import { DataSubject } from "../gate/data-subject.ts";
import { identifyNow } from "./identify.ts";
import { claimRecord, confirmLink, linksOfShopper, listLinks, recordOf, registrationsOf, rejectLink } from "./links.ts";
import { preferredBrandsOf } from "./preferred-brands.ts";
import {
  maySeeCopyStatus,
  propertiesInCommon,
  refreshSystem,
  removeSystem,
  saveSystem,
  systemsFor,
} from "./registry.ts";
import { matchingSettings, setMatchingSettings } from "./settings.ts";

const copyStatusField =
  <Field extends keyof IdentificationSystem>(field: Field) =>
  (system: IdentificationSystem, _: unknown, { caller }: { caller: Caller }): IdentificationSystem[Field] | null =>
    maySeeCopyStatus(caller, system) ? system[field] : null;

export const identificationResolvers: Resolvers = {
  Query: {
    identificationSchema: () => Object.entries(PROPERTIES).map(([name, property]) => ({ name, ...property })),
    identificationSystems: (_, __, { runtime, caller }) => systemsFor(runtime, caller),
    matchingSettings: (_, __, { runtime }) => matchingSettings(runtime),
    identityLinks: (_, { state, ...args }, { runtime }) => listLinks(runtime, state, args),
    myIdentityLinks: (_, __, { runtime, caller }) => linksOfShopper(runtime, caller.id),
  },
  Mutation: {
    identificationSystemSave: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ system: await saveSystem(runtime, caller, input) })),
    identificationSystemRemove: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => removeSystem(runtime, caller, input.systemId)),
    identificationSystemRefresh: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ system: await refreshSystem(runtime, caller, input.systemId) })),
    matchingSettingsSet: (_, { input }, { runtime }) =>
      payload(async () => ({ settings: await setMatchingSettings(runtime, input) })),
    identityLinkConfirm: (_, { input }, { runtime }) =>
      emptyPayload(async () => identifyNow(runtime, await confirmLink(runtime, input.linkId))),
    identityLinkReject: (_, { input }, { runtime, caller }) =>
      emptyPayload(async () => identifyNow(runtime, await rejectLink(runtime, caller, input.linkId))),
    identityClaim: (_, { input }, { runtime, caller }) =>
      emptyPayload(() => claimRecord(runtime, caller.id, input.code).then(() => identifyNow(runtime, caller.id))),
  },
  IdentificationSystem: {
    organization: ({ id }) => ({ id }),
    inCommon: (system, _, { runtime, caller }) => propertiesInCommon(runtime, caller, system),
    records: copyStatusField("records"),
    copiedAt: copyStatusField("copiedAt"),
    problem: copyStatusField("problem"),
  },
  IdentityLink: {
    organization: ({ systemId }) => ({ id: systemId }),
    evidence: ({ evidence }) => evidence as MatchEvidence[],
    shopper: ({ shopperId }, _, { runtime, caller }) =>
      DataSubject.withNewTicket(runtime, caller, { shopperId, purpose: "IDENTIFICATION" }),
    record: async (link, _, { runtime }) => (await recordOf(runtime, link))?.values ?? null,
    registrations: async (link, _, { runtime }) => (await recordOf(runtime, link))?.registrations ?? [],
  },
  RegisteredProduct: {
    product: ({ gtin }) => ({ gtin }),
  },
  Briefing: {
    registrations: ({ shopperId }, _, { runtime }) => registrationsOf(runtime, shopperId),
    preferredBrands: (subject, _, context) => preferredBrandsOf(context, subject),
  },
};
