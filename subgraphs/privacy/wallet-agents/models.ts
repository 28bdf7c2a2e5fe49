// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/privacy/client.ts";
import type { Suggestion } from "./concierge.ts";
import type { Message } from "./messages.ts";

export type WalletAgentModel = db.WalletAgent;
export type AgentSubscriberModel = db.AgentSubscription;
export type AgentMessageModel = Message;
export type SuggestionModel = Suggestion;
