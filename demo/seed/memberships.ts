import { generateKey, request } from "../../client/index.ts";
import * as op from "../../generated/operations/tools.ts";
import { jwkOf } from "../../platform/crypto/jwk.ts";
import { PRODUCTS } from "../catalogue.ts";
import type { DemoClient, DemoServer } from "../demo-server.ts";
import { DEMO_USERS, type Seeded } from "../users.ts";
import { type Holder, signPartner } from "./partners.ts";

const usd = (minor: number): op.MoneyInput => ({ minor, currency: "USD" });

/** Seeds two organisations that Alice belongs to, whose proofs Aislewise issues, and one that issues its own. */
export async function seedMemberships(
  server: DemoServer,
  admin: DemoClient,
  lumora: Holder,
): Promise<{ society: Holder; employer: Holder; club: Seeded["club"] }> {
  async function seedOrganization(
    name: string,
    benefits: op.MemberBenefitProposeInput[],
    outside?: op.OutsideIssuerInput,
  ): Promise<Holder> {
    const holder = await signPartner(server, admin, name, "club");
    const { agreement } = await holder.client.mutate(op.MembershipAgreementPropose, { outside });
    await admin.mutate(op.MembershipTermsAccept, { termsId: agreement.id });
    for (const proposal of benefits) {
      const termsId = (await holder.client.mutate(op.MemberBenefitPropose, proposal)).benefit.id;
      for (const party of proposal.funderId ? [admin, lumora.client] : [admin])
        await party.mutate(op.MembershipTermsAccept, { termsId });
    }
    return holder;
  }

  const society = await seedOrganization(DEMO_USERS.society.name, [
    { title: "5% off for members", percentOff: 5, maxValue: usd(5000), exclusiveGroup: "film society" },
    {
      title: "8% off for patrons",
      percentOff: 8,
      maxValue: usd(8000),
      exclusiveGroup: "film society",
      tiers: ["patron"],
    },
  ]);
  const employer = await seedOrganization(DEMO_USERS.employer.name, [
    {
      title: "$100 back on the Vista 55″",
      reason: "Your employer is Lumora's customer.",
      rebate: usd(10_000),
      target: { products: [PRODUCTS.tv.barcode] },
      funderId: lumora.organizationId,
    },
  ]);
  await society.client.mutate(op.MemberSave, { number: "NFS-0412", name: "Alice Moreno", tier: "patron" });
  await employer.client.mutate(op.MemberSave, { number: "E-77031", name: "Alice Moreno" });

  const club = {
    issuer: "https://motoring.example",
    // The type of the SD-JWT credential.
    vct: "https://motoring.example/membership",
    privateJwk: generateKey(),
    tier: "gold",
  };
  const outside = { issuer: club.issuer, vct: club.vct, publicKey: JSON.stringify(jwkOf(club.privateJwk.x)) };
  await seedOrganization(
    "Harbour Motoring Club",
    [{ title: "10% off for gold members", percentOff: 10, maxValue: usd(5000), tiers: [club.tier] }],
    outside,
  );
  return { society, employer, club };
}

/** Issues new codes with which Alice can link her two memberships. */
export function issueCodesForAlice(server: DemoServer, { cast }: Seeded): Promise<string[]> {
  return Promise.all(
    [cast.society, cast.employer].map(async (identity) => {
      const organization = await server.clientFor(identity);
      const { members } = await request(organization.endpoint, op.MemberSearch, { search: DEMO_USERS.shopper.name });
      const [alice] = members.nodes;
      return (await organization.mutate(op.MemberCodeIssue, { memberId: alice?.id ?? "" })).code;
    }),
  );
}
