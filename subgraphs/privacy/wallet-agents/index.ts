import type { Area } from "../../area.ts";
import type { Context } from "../context.ts";
import { pruneMessages } from "./messages.ts";
import { walletAgentResolvers } from "./resolvers.ts";

/** Wallet agents: programs that a shopper subscribes to, and that read the wallet through the privacy gate. */
export const walletAgents: Area<Context> = {
  resolvers: [walletAgentResolvers],
  pruners: { "wallet agents' messages": pruneMessages },
};
