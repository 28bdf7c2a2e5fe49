import { accepted } from "../../client/index.ts";
import * as op from "../../generated/operations/tools.ts";
import { after, DAY } from "../../platform/runtime/clock.ts";
import { ask } from "../../platform/transport/ask.ts";
import { PRODUCTS, type ProductKey } from "../catalogue.ts";
import type { DemoClient, DemoServer } from "../demo-server.ts";
import { ATTRIBUTES } from "./call-centre.ts";

/** Baskets, each with how many days ago it was bought. */
type History = [daysAgo: number, ...products: ProductKey[]][];

const ALICE: History = [
  [6, "beans", "tea"],
  [23, "console", "controller", "hdmiCable"],
  [58, "beans", "grinder"],
  [131, "soundbar"],
  [240, "printer", "paper", "ink"],
];

/** Other customers, whose baskets show what is bought together. */
const CROWD: [segment: string, history: History][] = [
  [
    "FREQUENT",
    [
      [3, "tv", "wallMount", "hdmiCable"],
      [40, "espressoMachine", "darkBeans", "grinder"],
    ],
  ],
  [
    "FREQUENT",
    [
      [9, "tv", "soundbar", "wallMount"],
      [17, "beans", "kettle"],
      [75, "printer", "paper"],
    ],
  ],
  [
    "OCCASIONAL",
    [
      [12, "tv", "wallMount", "surgeProtector"],
      [90, "earbuds"],
    ],
  ],
  [
    "OCCASIONAL",
    [
      [21, "tv", "soundbar", "hdmiCable"],
      [64, "espressoMachine", "darkBeans"],
    ],
  ],
  [
    "OCCASIONAL",
    [
      [30, "plainTv", "hdmiCable", "wallMount"],
      [33, "printer", "ink", "paper"],
    ],
  ],
  [
    "OCCASIONAL",
    [
      [15, "rivalTv", "console", "hdmiCable"],
      [48, "plainTv", "wallMount"],
    ],
  ],
  [
    "LAPSED",
    [
      [200, "rivalTv", "hdmiCable", "wallMount"],
      [260, "dripBrewer", "beans"],
    ],
  ],
];

/** Details for the first customers in `CROWD`. They consent to calls from partners that the retailer trusts. */
const CALLABLE_CUSTOMERS = [
  ["Ms", "Lindqvist", "48 Alder Row, San Francisco"],
  ["Mr", "Adeyemi", "7 Quarry Steps, San Francisco"],
  ["Dr", "Varga", "310 Heron Street, San Francisco"],
  ["Mrs", "Castellano", "19 Juniper Walk, San Francisco"],
  ["Mx", "Tanaka", "62 Foghorn Lane, San Francisco"],
];

export async function seedShoppers(
  server: DemoServer,
  admin: DemoClient,
  storeId: string,
): Promise<{ shopper: DemoClient; shopper2: DemoClient }> {
  async function customer(email: string, segment: string, history: History): Promise<DemoClient> {
    const client = await server.createAccount({ kind: "SHOPPER", email });
    const shopperId = client.identity.id;
    await admin.mutate(op.ShopperSegmentSet, { shopperId, segment });
    for (const [daysAgo, ...products] of history) {
      const lines = products.map((key) => ({ barcode: PRODUCTS[key].barcode, quantity: 1 }));
      const input = { storeId, lines, idempotencyKey: `${shopperId}/${daysAgo}` };
      const at = after(server.clock(), -daysAgo * DAY).toISOString();
      accepted((await ask(server.subgraphs.store, op.PurchaseSeed, { shopperId, at, input })).result);
    }
    return client;
  }

  const [shopper, shopper2, ...crowd] = await Promise.all([
    customer("alice@example.com", "FREQUENT", ALICE),
    customer("ben@example.com", "NEW", []),
    ...CROWD.map(([segment, history], index) => customer(`customer${index + 1}@example.com`, segment, history)),
  ]);
  // Phone numbers from 555-0100 to 555-0199 are reserved for fiction.
  await shopper.mutate(op.DetailsUpdate, {
    firstName: "Alice",
    lastName: "Moreno",
    email: "alice@example.com",
    phone: "+1 415 555 0142",
    postcode: "94110",
  });
  await shopper2.mutate(op.DetailsUpdate, {
    firstName: "Ben",
    lastName: "Okafor",
    email: "ben@example.com",
    phone: "+1 617 555 0178",
    postcode: "02139",
  });
  await shopper.mutate(op.ConsentSet, {
    purpose: "OFFERS",
    categories: ["SEGMENT"],
    granted: true,
    subcontractors: true,
  });
  await shopper.mutate(op.ConsentSet, {
    purpose: "ADVICE",
    categories: ["FIRST_NAME", "PURCHASE_HISTORY", "BRAND_PREFERENCES"],
    granted: true,
  });
  for (const [index, [salutation, lastName, address]] of CALLABLE_CUSTOMERS.entries()) {
    const attributes = ATTRIBUTES.map(({ id, ranges }) => ({
      attribute: id,
      value: ranges[(index + 1) % ranges.length],
    }));
    const contact = {
      phone: `+1 415 555 015${index}`,
      address,
      postcode: "94117",
      paymentReference: `Visa ending 400${index}`,
    };
    await crowd[index]?.mutate(op.DetailsUpdate, { salutation, lastName, ...contact, attributes });
    await crowd[index]?.mutate(op.ConsentSet, {
      purpose: "TELEMARKETING",
      categories: ["PERSONAL_DATA"],
      audience: { trusted: true },
      granted: true,
    });
  }
  return { shopper, shopper2 };
}
