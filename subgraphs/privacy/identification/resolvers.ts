import { PROPERTIES } from "../../../domain/matching/properties.ts";
import type { IdentificationSystem } from "../../../generated/prisma/privacy/client.ts";
import type { MatchEvidence, Resolvers } from "../../../generated/schema/privacy.ts";
import { type Caller, partnerItself, RETAILER } from "../../../platform/access/caller.ts";
import { paginate } from "../../../platform/database/pagination.ts";
import { done, found, payload } from "../../../platform/errors/refusal.ts";
import { loadPurchases } from "../gate/loaders.ts";
import { Subject } from "../gate/subject.ts";
import { identifyNow } from "./identify.ts";
import { claimRecord, confirmLink, LINKED, recordOf, registrationsOf, rejectLink } from "./links.ts";
import { listSystem, propertiesOf, systemsFor, unlistSystem } from "./registry.ts";
import { matchingSettings, setMatchingSettings } from "./settings.ts";

const forChainAndOwner =
  <Field extends keyof IdentificationSystem>(field: Field) =>
  (system: IdentificationSystem, _: unknown, { caller }: { caller: Caller }): IdentificationSystem[Field] | null =>
    caller.organizationId === RETAILER || caller.organizationId === system.id ? system[field] : null;

const systemNamed = (caller: Caller, id: string): string =>
  caller.organizationId === RETAILER
    ? id
    : found(
        [partnerItself(caller)].find((own) => own === id),
        "system of yours",
        "systemId",
      );

export const identificationResolvers: Resolvers = {
  Query: {
    identificationSchema: () => Object.entries(PROPERTIES).map(([name, property]) => ({ name, ...property })),
    identificationSystems: (_, __, { runtime, caller }) => systemsFor(runtime, caller),
    matchingSettings: (_, __, { runtime }) => matchingSettings(runtime.db),
    identityLinks: (_, { state, ...args }, { runtime }) =>
      paginate(args, "id", (page) =>
        runtime.db.identityLink.findMany({ ...page, where: { state }, orderBy: [{ foundAt: "asc" }, { id: "asc" }] }),
      ),
    myIdentityLinks: (_, __, { runtime, caller }) =>
      runtime.db.identityLink.findMany({
        where: { shopperId: caller.id, state: LINKED },
        orderBy: [{ foundAt: "asc" }, { id: "asc" }],
      }),
  },
  Mutation: {
    identificationSystemSave: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ system: await listSystem(runtime, caller, input) })),
    identificationSystemRemove: (_, { input }, { runtime, caller }) =>
      done(() => unlistSystem(runtime, systemNamed(caller, input.systemId))),
    identificationSystemRefresh: (_, { input }, { runtime: { db, clock }, caller }) =>
      payload(async () => {
        const [system] = await db.identificationSystem.updateManyAndReturn({
          where: { id: systemNamed(caller, input.systemId) },
          data: { dueAt: clock() },
        });
        return { system: found(system, "system", "systemId") };
      }),
    matchingSettingsSet: (_, { input }, { runtime }) =>
      payload(async () => ({ settings: await setMatchingSettings(runtime, input) })),
    identityLinkConfirm: (_, { input }, { runtime }) =>
      done(async () => identifyNow(runtime, await confirmLink(runtime, input.linkId))),
    identityLinkReject: (_, { input }, { runtime, caller }) =>
      done(async () => identifyNow(runtime, await rejectLink(runtime, caller, input.linkId))),
    identityClaim: (_, { input }, { runtime, caller }) =>
      done(() => claimRecord(runtime, caller.id, input.code).then(() => identifyNow(runtime, caller.id))),
  },
  IdentificationSystem: {
    organization: ({ id }) => ({ id }),
    inCommon: async ({ properties }, _, { runtime, caller }) =>
      (await propertiesOf(runtime.db, caller)).filter((name) => properties.includes(name)),
    records: forChainAndOwner("records"),
    copiedAt: forChainAndOwner("copiedAt"),
    problem: forChainAndOwner("problem"),
  },
  IdentityLink: {
    organization: ({ systemId }) => ({ id: systemId }),
    evidence: ({ evidence }) => evidence as MatchEvidence[],
    shopper: ({ shopperId }, _, { runtime, caller }) =>
      Subject.of(runtime, caller, { shopperId, purpose: "IDENTIFICATION" }),
    record: async (link, _, { runtime }) => (await recordOf(runtime, link))?.values ?? null,
    registrations: async (link, _, { runtime }) => (await recordOf(runtime, link))?.registrations ?? [],
  },
  RegisteredProduct: {
    product: ({ gtin }) => ({ gtin }),
  },
  Briefing: {
    registrations: ({ shopperId }, _, { runtime }) => registrationsOf(runtime, shopperId),
    async preferredBrands(subject, _, context) {
      const registered = (await registrationsOf(context.runtime, subject.shopperId)).map(({ brand }) => brand);
      return [...new Set([...(await loadPurchases(context, subject)).brands, ...registered])].slice(0, 3);
    },
  },
};
