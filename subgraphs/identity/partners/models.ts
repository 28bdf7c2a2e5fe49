// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/identity/client.ts";

export type GrantModel = db.Grant;
export type TierModel = db.Tier;
export type ContractModel = db.Contract;
export type MemberModel = db.Member;
export type MemberStandingModel = db.Member;
