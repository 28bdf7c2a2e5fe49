// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/identity/client.ts";

export type StaffMemberModel = db.Account;
export type TillModel = db.Till;
