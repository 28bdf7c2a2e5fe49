// A wallet answers a query in three layers. docs/wallet.md explains the behaviour.
//
// 1. The core (contents.ts) has the stored facts, and all that is inferred from them.
// 2. The service layer (service-layer.ts) finds the true values of a fact: in the core, or else by calling sources
//    (resources/).
// 3. The privacy layer (privacy-layer.ts) decides what one asker is told. It runs the conditions of the owner's rules
//    (checks.ts), withholds what is denied (denials.ts), and blurs or replaces values (obfuscator.ts).
//
// A derived fact must not reveal the "source facts" that it comes from. So the privacy layer gives the service layer
// filters (fact-filters.ts), which every source fact must pass. lineage.ts collects the source facts for the audit log.
//
// Only the privacy gate (../gate/gate.ts) opens the privacy layer. Start reading at `PrivacyLayer.query`.
import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { walletResolvers } from "./resolvers.ts";
import { pruneTraces } from "./traces.ts";

/** The wallets of shoppers and organisations: their facts, their rules, and the answers to queries. */
export const wallet: Area<Context> = {
  resolvers: [walletResolvers],
  pruners: { "wallet traces": pruneTraces },
};
