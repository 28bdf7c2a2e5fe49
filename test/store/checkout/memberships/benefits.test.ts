import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../../../platform/runtime/clock.ts";
import { jwkText, memberships, newKey } from "../../../support/memberships.ts";
import { Pos } from "../../../support/pos.ts";
import { useRetailer } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const retailer = useRetailer({ tokenMinutes: 600 });
const kit = memberships(retailer);
const floor = shopFloor(retailer);
const idOf = async (partner) => (await partner.get("{ viewer { organization { id } } }")).organization.id;

async function titlesFor(member) {
  return (await kit.present(await retailer.visitor(), await member.proof())).offers.map(({ title }) => title);
}

test("either side proposes, only the other can accept, and each version holds at once in place of the last", async () => {
  const club = await kit.organization();
  const stranger = await kit.organization();
  const member = await kit.member(club);
  const { benefit: first } = await retailer.admin.do(
    "memberBenefitPropose",
    { organizationId: club.organizationId, title: "First", amountOff: usd(100) },
    "benefit { id benefitId }",
  );

  await retailer.admin.do("membershipTermsAccept", { termsId: first.id });
  expect([await stranger.refusal("membershipTermsAccept", { termsId: first.id }), await titlesFor(member)]).toEqual([
    "NOT_FOUND",
    [],
  ]);
  await club.do("membershipTermsAccept", { termsId: first.id });
  expect(await titlesFor(member)).toEqual(["First"]);

  const revise = async (title) =>
    (
      await club.do(
        "memberBenefitPropose",
        { benefitId: first.benefitId, title, amountOff: usd(200) },
        "benefit { id }",
      )
    ).benefit.id;
  const second = await revise("Second");
  const third = await revise("Third");
  expect([await retailer.admin.refusal("membershipTermsAccept", { termsId: second }), await titlesFor(member)]).toEqual(
    ["STATE_CONFLICT", ["First"]],
  );
  await retailer.admin.do("membershipTermsAccept", { termsId: third });
  expect(await titlesFor(member)).toEqual(["Third"]);
  const { nodes } = await club.get("{ memberBenefitVersions { nodes { negotiation { version state } } } }");
  expect(nodes.map(({ negotiation }) => Object.values(negotiation).join(" "))).toEqual([
    "3 IN_FORCE",
    "2 SUPERSEDED",
    "1 SUPERSEDED",
  ]);

  await club.do("membershipTermsEnd", { termsId: third });
  expect(await titlesFor(member)).toEqual([]);
  await retailer.admin.do("membershipTermsEnd", { termsId: club.agreementId });
  expect(await kit.refusal(await retailer.visitor(), await member.proof())).toBe("ISSUER_UNKNOWN");
});

test("no organisation takes another's issuer, gives a private key, or names a host that is not allowed", async () => {
  const club = await kit.organization();
  const outside = { issuer: retailer.club.issuer, vct: retailer.club.vct, publicKey: jwkText(newKey()) };
  const { agreement } = await club.do("membershipAgreementPropose", { outside }, "agreement { id }");
  const refusal = (more) => club.refusal("membershipAgreementPropose", { outside: { ...outside, ...more } });

  expect(await retailer.admin.refusal("membershipTermsAccept", { termsId: agreement.id })).toBe("ALREADY_EXISTS");
  expect(await refusal({ publicKey: JSON.stringify(retailer.club.privateJwk) })).toBe("INVALID_INPUT");
  expect(await refusal({ proofUrl: "https://proofs.invalid/" })).toBe("HOST_NOT_ALLOWED");
  expect(await titlesFor(await kit.member(club))).toEqual([]);
});

test("a proof serves one basket: any of its codes brings all its benefits, and the unused ones end with the sale", async () => {
  const club = await kit.organization();
  const radio = await floor.product(1000);
  const lamp = await floor.product(2000);
  for (const barcode of [radio, lamp])
    await kit.benefit(club, { amountOff: usd(100), target: { products: [barcode] } });
  const member = await kit.member(club);
  const shopper = await retailer.visitor();
  const secondTill = await retailer.newTill(retailer.stores.west);
  const [forRadio, forLamp] = (await kit.present(shopper, await member.proof())).offers.map(({ code }) => [code]);

  expect((await floor.quote(floor.basket({ [radio]: 1, [lamp]: 1 }, { offerCodes: forRadio }))).total.minor).toBe(2800);
  const outcomes = await Promise.all([
    retailer.till.refusal("basketSettle", floor.keyed({ [radio]: 1 }, { offerCodes: forRadio })),
    secondTill.refusal("basketSettle", floor.keyed({ [lamp]: 1 }, { offerCodes: forLamp })),
  ]);
  expect(outcomes.sort()).toEqual(["OFFER_EXPIRED", undefined]);
  expect((await shopper.get("{ currentVisit { membership { tier } } }")).membership).toBeNull();
});

test("a used proof serves neither a request that began a moment earlier, nor its till's earlier hold", async () => {
  const club = await kit.organization();
  const radio = await floor.product(1000);
  const lamp = await floor.product(2000);
  for (const barcode of [radio, lamp])
    await kit.benefit(club, { amountOff: usd(100), target: { products: [barcode] } });
  const member = await kit.member(club);
  const { offers } = await kit.present(await retailer.visitor(), await member.proof());
  const [forRadio, forLamp] = offers.map(({ code }) => ({ offerCodes: [code] }));
  const { hold } = await retailer.till.do("basketHold", floor.keyed({ [radio]: 1 }, forRadio), "hold { id }");

  retailer.advance(MINUTE);
  await floor.settle({ [lamp]: 1 }, forLamp);
  retailer.advance(-MINUTE);
  expect([
    await retailer.till.refusal("basketSettle", floor.keyed({ [radio]: 1 }, { ...forRadio, holdId: hold.id })),
    await retailer.till.refusal("basketSettle", floor.keyed({ [radio]: 1 }, forRadio)),
  ]).toEqual(["HOLD_ENDED", "OFFER_EXPIRED"]);
});

test("a late report that gave one of a proof's two benefits replaces the sale that gave both, but a bare code stands for both", async () => {
  const club = await kit.organization();
  const radio = await floor.product(1000);
  const lamp = await floor.product(2000);
  for (const barcode of [radio, lamp])
    await kit.benefit(club, { amountOff: usd(100), target: { products: [barcode] } });
  const member = await kit.member(club);
  const [{ code }] = (await kit.present(await retailer.visitor(), await member.proof())).offers;
  const pos = new Pos(retailer.till);
  const lines = [{ barcode: radio }, { barcode: lamp }];

  const first = await pos.sell(lines, { offerCodes: [code] }, "two benefits");
  const report = (offer) => pos.post("late-sales", { at: retailer.clock(), lines, offers: [offer] }, "two benefits");
  expect((await report({ code })).id).toBe(first.id);
  const late = await report({ code, amount: 100 });
  expect([first.total, late.total, late.flags]).toEqual([2800, 2900, []]);
});

test("a basket is priced for every organisation and tier as the till will price it, and a second membership replaces the first", async () => {
  const club = await kit.organization();
  const barcode = await floor.product(10_000);
  const shopper = await retailer.visitor();
  await kit.benefit(club, {
    percentOff: 15,
    maxValue: usd(9000),
    tiers: ["gold"],
    budgets: [{ per: "TOTAL", count: 1 }],
  });
  await floor.campaign(barcode, { amountOff: usd(1000) });
  await floor.collect(shopper, barcode);
  const member = await kit.member(club, { tier: "gold" });
  const input = { visitId: shopper.visitId, lines: [{ barcode, quantity: 1 }] };
  const { quote, options } = await shopper.get(
    "query($input: PhoneBasketInput!) { basketOptions(input: $input) { quote { total { minor } } options { organizationId tier total { minor } } } }",
    { input },
  );

  expect([
    quote.total.minor,
    ...options
      .filter((option) => option.organizationId === club.organizationId)
      .map(({ tier, total }) => [tier, total.minor]),
  ]).toEqual([9000, [null, 9000], ["gold", 7650]]);
  await kit.present(shopper, await member.proof());
  await kit.present(shopper, await kit.issue());
  await kit.present(shopper, await member.proof());
  expect((await floor.settle({ [barcode]: 1 }, { shopperCode: await shopper.code() })).total.minor).toBe(7650);
  expect(await titlesFor(member)).toEqual([]);
});

test("a brand pays for nothing until it accepts, only on its own products, and not once its grant is revoked", async () => {
  const club = await kit.organization();
  const brand = await retailer.newPartner({ like: retailer.partner, rights: ["BRAND_CAMPAIGNS_MANAGE"] });
  const { id: termsId } = await kit.benefit(club, {
    percentOff: 10,
    maxValue: usd(50_000),
    funderId: brand.organizationId,
  });
  const member = await kit.member(club);
  const shopper = await retailer.visitor();

  expect([await titlesFor(member), await retailer.rival.refusal("membershipTermsAccept", { termsId })]).toEqual([
    [],
    "NOT_FOUND",
  ]);
  await brand.do("membershipTermsAccept", { termsId });
  await kit.present(shopper, await member.proof());
  const sale = await floor.settle(
    { [retailer.products.plainTv]: 1, [retailer.products.rivalTv]: 1 },
    { shopperCode: await shopper.code() },
  );
  expect(await floor.booked(sale)).toEqual({ PARTNER: 3290, DISCOUNTS: -3290 });
  await retailer.admin.do("grantRevoke", { grantId: brand.grantId });
  expect(await titlesFor(member)).toEqual([]);
});

test("members hear of a last-minute benefit live, and it lasts its hour", async () => {
  const club = await kit.organization();
  const shopper = await retailer.visitor();
  const member = await kit.member(club);
  const news = shopper.subscribe("subscription { memberBenefitNews { benefit { title organization { id } } } }");
  const endsAt = new Date(+retailer.clock() + HOUR).toISOString();
  // A subscription gives no sign that it has begun, so new versions come until one is heard.
  const { benefitId } = await kit.benefit(club, { title: "Happy hour", amountOff: usd(100), endsAt });
  await expect
    .poll(
      async () =>
        news.events.length ||
        !(await kit.benefit(club, { benefitId, title: "Happy hour", amountOff: usd(100), endsAt })),
    )
    .toBeTruthy();

  expect(news.events[0].benefit).toEqual({ title: "Happy hour", organization: { id: club.organizationId } });
  expect(await titlesFor(member)).toEqual(["Happy hour"]);
  retailer.advance(HOUR);
  expect(await titlesFor(member)).toEqual([]);
  expect((await shopper.get("{ memberBenefits { nodes { title } } }")).nodes).not.toContainEqual({
    title: "Happy hour",
  });
});

test("the shopper's employer is the brand's customer, so the brand funds a rebate", async () => {
  const employee = await kit.member(retailer.employer);
  const shopper = await retailer.visitor();
  await kit.present(shopper, await employee.proof());
  const sale = await floor.settle({ [retailer.products.tv]: 1 }, { shopperCode: await shopper.code() });
  expect(sale).toMatchObject({ total: { minor: 89_900 }, rebate: { minor: 10_000 } });

  await floor.travel(31 * DAY);
  const later = await retailer.signIn(shopper);
  await expect.poll(() => later.get("{ myCredit { minor } }")).toEqual([{ minor: 10_000 }]);
  const { nodes } = await retailer.admin.get(
    `{ postings(receiptId: "${sale.id}") { nodes { account organization { id } amount { minor } } } }`,
  );
  expect(nodes).toContainEqual({
    account: "PARTNER",
    organization: { id: await idOf(retailer.partner) },
    amount: { minor: 10_000 },
  });
});
