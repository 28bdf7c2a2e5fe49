import type { Money } from "../../domain/money/money.ts";
import * as op from "../../generated/operations/tools.ts";
import { ask } from "../../platform/transport/ask.ts";
import { CAST, type Seeded } from "../cast.ts";
import { PRODUCTS, SIMULATED_SHELF } from "../catalogue.ts";
import type { Actor, Stage } from "../stage.ts";
import { seedCallCentre } from "./call-centre.ts";
import { seedMemberships } from "./memberships.ts";
import { type Holder, signPartner, startAgent, subcontract } from "./partners.ts";
import { seedPlaces } from "./places.ts";
import { seedRegistrations } from "./registrations.ts";
import { seedShoppers } from "./shoppers.ts";

const keysOf = ({ key, chain }: Holder): Pick<Holder, "key" | "chain"> => ({ key, chain });
const usd = (minor: number): Money => ({ minor, currency: "USD" });

/** Sets up the demo retailer on an empty server, with the same operations that a retailer and its partners use. */
export async function seed(stage: Stage, historyDays: number): Promise<Seeded> {
  const admin = await stage.account({ kind: "ADMIN", email: "dana@example.com", name: CAST.admin.name });
  await admin.do(op.ChainUpdate, { name: "Larkspur", color: "#5145b5" });
  const stores = await seedStores(admin);
  const staff = await stage.account({
    kind: "STAFF",
    email: "joe@example.com",
    name: CAST.staff.name,
    storeId: stores.west,
  });
  const staff2 = await stage.account({
    kind: "STAFF",
    email: "maya@example.com",
    name: CAST.staff2.name,
    storeId: stores.west,
  });
  const { till } = await admin.do(op.TillCreate, { name: CAST.till.name, storeId: stores.west });

  const brands = {
    Lumora: await signPartner(stage, admin, CAST.partner.name, "platinum"),
    Veltrix: await signPartner(stage, admin, CAST.rival.name, "regular"),
    Brewhaven: await signPartner(stage, admin, "Brewhaven", "regular"),
    Holdfast: await signPartner(stage, admin, "Holdfast", "regular"),
  };
  await seedCatalogue(admin, brands, stores.east);
  const { cast: callers, diallerKey, holder: callCentre } = await seedCallCentre(stage, admin);
  // Shoppers come before campaigns, because a campaign can only name a segment that some shopper is in.
  const { shopper, shopper2 } = await seedShoppers(stage, admin, stores.west);
  await seedCampaigns(admin, brands.Lumora.actor);
  if (historyDays > 0)
    await seedHistory(stage, admin, {
      days: historyDays,
      storeIds: [stores.west, stores.east],
      adviserIds: [staff.identity.id, staff2.identity.id],
      grantId: brands.Lumora.actor.identity.id,
    });
  const televisionsInTheWest = { regions: ["west"], categories: ["electronics/televisions"] };
  const [subcontractor] = await Promise.all([
    subcontract(stage, brands.Lumora, CAST.subcontractor.name, televisionsInTheWest),
    startAgent(stage, brands.Lumora, "Lumora's offer agent"),
  ]);

  await seedStock(admin, stores);
  await seedPlaces(admin, stores.west);
  await seedRegistrations(stage, admin, brands.Lumora.actor, shopper2);
  const { society, employer, club } = await seedMemberships(stage, admin, brands.Lumora);

  return {
    stores,
    keys: { partner: keysOf(brands.Lumora), callCentre, society: keysOf(society), employer: keysOf(employer) },
    club,
    diallerKey,
    cast: {
      ...callers,
      society: society.actor.identity,
      employer: employer.actor.identity,
      shopper: shopper.identity,
      shopper2: shopper2.identity,
      staff: staff.identity,
      staff2: staff2.identity,
      admin: admin.identity,
      till: { kind: "TILL", id: till.id },
      partner: brands.Lumora.actor.identity,
      subcontractor: subcontractor.identity,
      rival: brands.Veltrix.actor.identity,
    },
  };
}

async function seedStores(admin: Actor): Promise<Seeded["stores"]> {
  const open = async (store: Omit<op.StoreCreateInput, "currency">): Promise<string> =>
    (await admin.do(op.StoreCreate, { ...store, currency: "USD" })).store.id;
  return {
    west: await open({
      name: "Larkspur San Francisco",
      region: "west",
      postcode: "94103",
      town: "San Francisco",
      timeZone: "America/Los_Angeles",
      greeting: "Welcome in. Scan anything to see what we can do on the price.",
      area: { latitude: 37.7749, longitude: -122.4194, radiusMeters: 150 },
    }),
    east: await open({
      name: "Larkspur Boston",
      region: "east",
      postcode: "02116",
      town: "Boston",
      timeZone: "America/New_York",
      greeting: "Good to see you in Boston.",
      area: { latitude: 42.3503, longitude: -71.081, radiusMeters: 150 },
    }),
  };
}

async function seedCatalogue(admin: Actor, brands: Record<string, Holder>, east: string): Promise<void> {
  const products = Object.values(PRODUCTS);
  await admin.do(op.ProductsImport, {
    rows: products.map(({ barcode, name, brand, category, cents }) => ({
      barcode,
      name,
      brand,
      category,
      price: usd(cents),
    })),
    brands: Object.entries(brands).map(([brand, { organizationId }]) => ({ brand, organizationId })),
  });
  await admin.do(op.StorePriceSet, { storeId: east, barcode: PRODUCTS.soundbar.barcode, price: usd(22_900) });

  for (const { barcode, brand, description, specs } of products) {
    const lines = Object.entries(specs).map(([name, value]) => ({ name, value }));
    await brands[brand]?.actor.do(op.ProductContentSet, { barcode, description, specs: lines });
  }
}

async function seedStock(admin: Actor, stores: Seeded["stores"]): Promise<void> {
  const counts = [
    [PRODUCTS.tv, 24],
    [PRODUCTS.rivalTv, 2],
    [PRODUCTS.headphones, 15],
    [PRODUCTS.beans, 140],
  ] as const;
  for (const storeId of Object.values(stores)) {
    for (const [{ barcode }, quantity] of counts)
      await admin.do(op.StockSet, { storeId, barcode, quantity, overstockAbove: 100 });
  }
}

async function seedCampaigns(admin: Actor, lumora: Actor): Promise<void> {
  await admin.do(op.CampaignCreate, {
    trigger: "CHECK_IN",
    maxValue: usd(20_000),
    title: "10% off televisions today",
    reason: "Because you are a frequent buyer.",
    percentOff: 10,
    validForHours: 12,
    conditions: { categories: ["electronics/televisions"], segments: ["FREQUENT"] },
  });
  await admin.do(op.CampaignCreate, {
    title: "5% off this television",
    reason: "It is our television of the month.",
    percentOff: 5,
    conditions: { products: [PRODUCTS.tv.barcode] },
  });
  await admin.do(op.CampaignCreate, {
    title: "15% off coffee and tea",
    reason: "A thank-you for shopping with us often.",
    percentOff: 15,
    conditions: { categories: ["groceries/coffee-and-tea"], segments: ["FREQUENT"] },
  });
  await lumora.do(op.CampaignCreate, {
    title: "$100 off the Vista 55″",
    reason: "You scanned it during Lumora's OLED season.",
    amountOff: usd(10_000),
    budgets: [{ per: "TOTAL", amount: usd(500_000_000) }],
    conditions: { products: [PRODUCTS.tv.barcode] },
  });
  await lumora.do(op.CampaignCreate, {
    title: "20% off Lumora audio",
    reason: "For frequent buyers in our western stores.",
    percentOff: 20,
    conditions: { categories: ["electronics/audio"], segments: ["FREQUENT"], regions: ["west"], minPrice: usd(15_000) },
  });
}

/** Must run before the brand agent starts. Otherwise the brand agent would answer the simulated past scans. */
async function seedHistory(stage: Stage, admin: Actor, cast: Omit<op.HistoryInput, "barcodes">): Promise<void> {
  const trial = {
    title: "10% off this kettle",
    percentOff: 10,
    controlPercent: 30,
    conditions: { products: [PRODUCTS.kettle.barcode] },
  };
  await admin.do(op.CampaignCreate, trial);
  await ask(stage.subgraphs.store, op.HistorySimulate, { input: { ...cast, barcodes: SIMULATED_SHELF } });
}
