// Reads agreements and member benefits. Every list has the newest first.

import type { MembershipTerms, Prisma } from "../../../../generated/prisma/store/client.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Connection, type PageArguments, paginate } from "../../../../platform/database/pagination.ts";
import type { Runtime } from "../../runtime.ts";
import { whereCallerIsParty } from "./negotiate.ts";
import {
  AGREEMENT,
  AGREEMENTS_IN_FORCE,
  type Agreement,
  asAgreement,
  asBenefit,
  type MemberBenefit,
  whereCurrent,
} from "./terms.ts";

export function listAgreementsInForce(runtime: Runtime, args: PageArguments): Promise<Connection<Agreement>> {
  return listTerms(runtime, args, AGREEMENTS_IN_FORCE, asAgreement);
}

/** Every version to which the caller is a party. */
export function listAgreementVersions(
  runtime: Runtime,
  caller: Caller,
  args: PageArguments,
): Promise<Connection<Agreement>> {
  return listTerms(runtime, args, { subject: AGREEMENT, ...whereCallerIsParty(caller) }, asAgreement);
}

export async function listCurrentBenefits(runtime: Runtime, args: PageArguments): Promise<Connection<MemberBenefit>> {
  return listTerms(runtime, args, await whereCurrent(runtime.db, runtime.clock()), asBenefit);
}

/** Every version to which the caller is a party. */
export function listBenefitVersions(
  runtime: Runtime,
  caller: Caller,
  args: PageArguments,
): Promise<Connection<MemberBenefit>> {
  return listTerms(runtime, args, { subject: { not: AGREEMENT }, ...whereCallerIsParty(caller) }, asBenefit);
}

export async function benefitVersionById({ db }: Runtime, id: string): Promise<MemberBenefit> {
  return asBenefit(await db.membershipTerms.findUniqueOrThrow({ where: { id } }));
}

function listTerms<Node extends MembershipTerms>(
  { db }: Runtime,
  args: PageArguments,
  where: Prisma.MembershipTermsWhereInput,
  parse: (row: MembershipTerms) => Node,
): Promise<Connection<Node>> {
  return paginate(args, "id", async (page) =>
    (await db.membershipTerms.findMany({ ...page, where, orderBy: { id: "desc" } })).map(parse),
  );
}
