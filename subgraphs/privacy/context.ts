import DataLoader from "dataloader";
import { PurchaseFacts, type PurchaseFactsQuery, ShopperSegments } from "../../generated/operations/subgraphs.ts";
import type { Detail, Worker } from "../../generated/prisma/privacy/client.ts";
import { type Caller, CHAIN } from "../../platform/access/caller.ts";
import type { AccessContext } from "../../platform/access/enforce.ts";
import { Refusal } from "../../platform/errors/refusal.ts";
import { byKey, groupedBy, type Loader } from "../../platform/subgraph/loaders.ts";
import { ask } from "../../platform/transport/ask.ts";
import type { RequestContext } from "../../platform/transport/subgraph.ts";
import type { Gate } from "./gate/gate.ts";
import type { Subject } from "./gate/subject.ts";
import type { Campaign } from "./outsourcing/work/campaigns.ts";
import { detailsOf } from "./profile/details/details.ts";
import type { Runtime } from "./runtime.ts";
import { type Vocabulary, vocabularyOf } from "./vocabulary/vocabulary.ts";

export interface Context extends RequestContext, AccessContext {
  runtime: Runtime;
  load: Loaders;
  privacyGate: Gate;
}

/** The batched reads of one request. */
export class Loaders {
  readonly details: Loader<Detail[]>;
  /** The store knows segments and purchases, and tells them to nobody but this subgraph. */
  readonly segments: DataLoader<string, string | null>;
  readonly purchases: DataLoader<Subject, PurchaseFactsQuery["purchaseFacts"]>;
  readonly campaigns: Loader<Campaign | null>;
  readonly workers: Loader<Worker | null>;
  /** The caller's. */
  readonly vocabulary: () => Promise<Vocabulary>;

  constructor(runtime: Runtime, caller: Caller) {
    const { db, peers } = runtime;
    let vocabulary: Promise<Vocabulary> | undefined;
    this.vocabulary = () => (vocabulary ??= vocabularyOf(db, caller.organizationId));
    this.purchases = new DataLoader((subjects) =>
      Promise.all(
        subjects.map(
          async ({ shopperId, gtin = "" }) =>
            (await ask(peers.store, PurchaseFacts, { shopperId, gtin })).purchaseFacts,
        ),
      ),
    );
    this.details = groupedBy(
      (detail) => detail.shopperId,
      (ids) => detailsOf(runtime, ids),
    );
    this.segments = new DataLoader(
      async (ids) =>
        (await ask(peers.store, ShopperSegments, { ids: [...ids], forChain: caller.organizationId === CHAIN }))
          .shopperSegments,
    );
    this.campaigns = byKey(
      (campaign) => campaign.id,
      (ids) => db.workCampaign.findMany({ where: { id: { in: ids } }, include: { agreement: true } }),
    );
    this.workers = byKey(
      (worker) => worker.id,
      (ids) => db.worker.findMany({ where: { id: { in: ids } } }),
    );
  }

  /** A shopper's value in one category. Call it only for what the gate has released. */
  async value(shopperId: string, category: string): Promise<string | null> {
    if (category === "SEGMENT") return this.segments.load(shopperId);
    return (await this.details.load(shopperId)).find((detail) => detail.category === category)?.value ?? null;
  }

  async attributeNamed(name: string): Promise<string> {
    const term = (await this.vocabulary()).find("DATA", name);
    if (!term?.ranges.length) throw new Refusal("INVALID_INPUT", "There is no such attribute. `terms` lists them.");
    return term.id;
  }
}
