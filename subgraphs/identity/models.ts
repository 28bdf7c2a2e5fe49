// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../generated/prisma/identity/client.ts";

export type StaffMemberModel = db.Account;
export type TillModel = db.Till;
export type OrganizationModel = db.Organization;
export type GrantModel = db.Grant;
export type ChainModel = db.Organization;
export type TierModel = db.Tier;
export type ContractModel = db.Contract;

export type MemberModel = db.Member;
export type MemberStandingModel = db.Member;
