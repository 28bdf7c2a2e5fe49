// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/privacy/client.ts";

export type AuditRecordModel = db.AuditRecord;
