import type { Money } from "../../domain/money/money.ts";
import * as op from "../../generated/operations/tools.ts";
import { ask } from "../../platform/transport/ask.ts";
import { PRODUCTS, SIMULATED_SHELF } from "../catalogue.ts";
import type { DemoClient, DemoServer } from "../demo-server.ts";
import { DEMO_USERS, type Seeded } from "../users.ts";
import { seedCallCentre } from "./call-centre.ts";
import { seedMemberships } from "./memberships.ts";
import { type Holder, publishBrandSubgraph, signPartner, startBrandAgent, subcontract } from "./partners.ts";
import { seedPlaces } from "./places.ts";
import { seedRegistrations } from "./registrations.ts";
import { seedShoppers } from "./shoppers.ts";

const keysOf = (holder: Holder): Pick<Holder, "key" | "chain"> => ({ key: holder.key, chain: holder.chain });
const usd = (minor: number): Money => ({ minor, currency: "USD" });

export interface SeedOptions {
  /** How many days of simulated visits and sales to seed. */
  historyDays: number;
  /** The registry can reach Lumora's subgraph only if it runs in the demo's own process. */
  withBrandSubgraph: boolean;
}

/** Sets up the demo retailer on an empty server, with the same operations that a retailer and its partners use. */
export async function seed(server: DemoServer, { historyDays, withBrandSubgraph }: SeedOptions): Promise<Seeded> {
  const admin = await server.createAccount({ kind: "ADMIN", email: "dana@example.com", name: DEMO_USERS.admin.name });
  await admin.mutate(op.ChainUpdate, { name: "Larkspur", color: "#5145b5" });
  const stores = await seedStores(admin);
  const staff = await server.createAccount({
    kind: "STAFF",
    email: "joe@example.com",
    name: DEMO_USERS.staff.name,
    storeId: stores.west,
  });
  const staff2 = await server.createAccount({
    kind: "STAFF",
    email: "maya@example.com",
    name: DEMO_USERS.staff2.name,
    storeId: stores.west,
  });
  const { till } = await admin.mutate(op.TillCreate, { name: DEMO_USERS.till.name, storeId: stores.west });

  const brands = {
    Lumora: await signPartner(server, admin, DEMO_USERS.partner.name, "platinum"),
    Veltrix: await signPartner(server, admin, DEMO_USERS.rival.name, "regular"),
    Brewhaven: await signPartner(server, admin, "Brewhaven", "regular"),
    Holdfast: await signPartner(server, admin, "Holdfast", "regular"),
  };
  // Composing takes seconds, in a thread of its own, so it runs beside the catalogue.
  const [subgraphId] = await Promise.all([
    withBrandSubgraph ? publishBrandSubgraph(brands.Lumora) : undefined,
    seedCatalogue(admin, brands, stores.east),
  ]);
  if (subgraphId) await admin.mutate(op.DemoSubgraphApprove, { subgraphId, public: true });
  const { cast: callCentreUsers, diallerKey, holder: callCentre } = await seedCallCentre(server, admin);
  // Shoppers come before campaigns, because a campaign can only name a segment that some shopper is in.
  const { shopper, shopper2 } = await seedShoppers(server, admin, stores.west);
  await seedCampaigns(admin, brands.Lumora.client);
  if (historyDays > 0)
    await seedHistory(server, admin, {
      days: historyDays,
      storeIds: [stores.west, stores.east],
      adviserIds: [staff.identity.id, staff2.identity.id],
      grantId: brands.Lumora.client.identity.id,
    });
  const televisionsInTheWest = { regions: ["west"], categories: ["electronics/televisions"] };
  const [subcontractor] = await Promise.all([
    subcontract(server, brands.Lumora, DEMO_USERS.subcontractor.name, televisionsInTheWest),
    startBrandAgent(server, brands.Lumora, "Lumora's offer agent"),
  ]);

  await seedStock(admin, stores);
  await seedPlaces(admin, stores.west);
  await seedRegistrations(server, admin, brands.Lumora.client, shopper2);
  const { society, employer, club } = await seedMemberships(server, admin, brands.Lumora);

  return {
    stores,
    keys: { partner: keysOf(brands.Lumora), callCentre, society: keysOf(society), employer: keysOf(employer) },
    club,
    diallerKey,
    cast: {
      ...callCentreUsers,
      society: society.client.identity,
      employer: employer.client.identity,
      shopper: shopper.identity,
      shopper2: shopper2.identity,
      staff: staff.identity,
      staff2: staff2.identity,
      admin: admin.identity,
      till: { kind: "TILL", id: till.id },
      partner: brands.Lumora.client.identity,
      subcontractor: subcontractor.identity,
      rival: brands.Veltrix.client.identity,
    },
  };
}

async function seedStores(admin: DemoClient): Promise<Seeded["stores"]> {
  const open = async (store: Omit<op.StoreCreateInput, "currency">): Promise<string> =>
    (await admin.mutate(op.StoreCreate, { ...store, currency: "USD" })).store.id;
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

async function seedCatalogue(admin: DemoClient, brands: Record<string, Holder>, east: string): Promise<void> {
  const products = Object.values(PRODUCTS);
  await admin.mutate(op.ProductsImport, {
    rows: products.map(({ barcode, name, brand, category, cents }) => ({
      barcode,
      name,
      brand,
      category,
      price: usd(cents),
    })),
    brands: Object.entries(brands).map(([brand, { organizationId }]) => ({ brand, organizationId })),
  });
  await admin.mutate(op.StorePriceSet, { storeId: east, barcode: PRODUCTS.soundbar.barcode, price: usd(22_900) });

  for (const { barcode, brand, description, specs } of products) {
    const lines = Object.entries(specs).map(([name, value]) => ({ name, value }));
    await brands[brand]?.client.mutate(op.ProductContentSet, { barcode, description, specs: lines });
  }
}

async function seedStock(admin: DemoClient, stores: Seeded["stores"]): Promise<void> {
  const counts = [
    [PRODUCTS.tv, 24],
    [PRODUCTS.rivalTv, 2],
    [PRODUCTS.headphones, 15],
    [PRODUCTS.beans, 140],
  ] as const;
  for (const storeId of Object.values(stores)) {
    for (const [{ barcode }, quantity] of counts)
      await admin.mutate(op.StockSet, { storeId, barcode, quantity, overstockAbove: 100 });
  }
}

async function seedCampaigns(admin: DemoClient, lumora: DemoClient): Promise<void> {
  await admin.mutate(op.CampaignCreate, {
    trigger: "CHECK_IN",
    maxValue: usd(20_000),
    title: "10% off televisions today",
    reason: "Because you are a frequent buyer.",
    percentOff: 10,
    validForHours: 12,
    conditions: { categories: ["electronics/televisions"], segments: ["FREQUENT"] },
  });
  await admin.mutate(op.CampaignCreate, {
    title: "5% off this television",
    reason: "It is our television of the month.",
    percentOff: 5,
    conditions: { products: [PRODUCTS.tv.barcode] },
  });
  await admin.mutate(op.CampaignCreate, {
    title: "15% off coffee and tea",
    reason: "A thank-you for shopping with us often.",
    percentOff: 15,
    conditions: { categories: ["groceries/coffee-and-tea"], segments: ["FREQUENT"] },
  });
  await lumora.mutate(op.CampaignCreate, {
    title: "$100 off the Vista 55″",
    reason: "You scanned it during Lumora's OLED season.",
    amountOff: usd(10_000),
    budgets: [{ per: "TOTAL", amount: usd(500_000_000) }],
    conditions: { products: [PRODUCTS.tv.barcode] },
  });
  await lumora.mutate(op.CampaignCreate, {
    title: "20% off Lumora audio",
    reason: "For frequent buyers in our western stores.",
    percentOff: 20,
    conditions: { categories: ["electronics/audio"], segments: ["FREQUENT"], regions: ["west"], minPrice: usd(15_000) },
  });
}

/** Must run before the brand agent starts. Otherwise the brand agent would answer the simulated past scans. */
async function seedHistory(
  server: DemoServer,
  admin: DemoClient,
  history: Omit<op.HistoryInput, "barcodes">,
): Promise<void> {
  const trial = {
    title: "10% off this kettle",
    percentOff: 10,
    controlPercent: 30,
    conditions: { products: [PRODUCTS.kettle.barcode] },
  };
  await admin.mutate(op.CampaignCreate, trial);
  await ask(server.subgraphs.store, op.HistorySimulate, { input: { ...history, barcodes: SIMULATED_SHELF } });
}
