// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/privacy/client.ts";
import type { Appointment, Wallet } from "./contents.ts";

export type WalletModel = Wallet;
export type AppointmentModel = Appointment;
export type WalletTraceModel = db.WalletTrace;
