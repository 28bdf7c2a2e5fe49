// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/privacy/client.ts";
import type { CopiedRegistration } from "./records.ts";

export type IdentificationSystemModel = db.IdentificationSystem;
export type IdentityLinkModel = db.IdentityLink;
export type RegisteredProductModel = CopiedRegistration;
