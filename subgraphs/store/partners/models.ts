// The object that the resolvers of each GraphQL type receive. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/store/client.ts";
import type { Notification } from "./notifications/channels.ts";

export type SubscriberModel = db.Subscriber;
export type StoredSubscriptionModel = db.StoredSubscription;
export type WebhookModel = db.Webhook;
export type NotificationModel = Notification;
