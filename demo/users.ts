import { z } from "zod";
import { decryptionKey } from "../domain/agreements/signature.ts";
import { privateJwk } from "../platform/crypto/jwk.ts";

/**
 * The demo's invented people and organisations. demo.json uses the same keys in `tokens`, and /demo/cast serves this
 * object as `cast`.
 */
export const DEMO_USERS = {
  shopper: {
    name: "Alice",
    role: "Shopper",
    about: "A frequent buyer. Brands may know her segment, and nothing else.",
  },
  shopper2: { name: "Ben", role: "Shopper", about: "New here, and shares nothing. Lumora knows him well." },
  staff: { name: "Joe", role: "Staff", about: "Works in the western store." },
  staff2: { name: "Maya", role: "Staff", about: "Joe's colleague in the western store." },
  admin: { name: "Dana", role: "Administrator", about: "Runs the retailer's stores, catalogue and partners." },
  till: { name: "Till 1", role: "Till", about: "Settles baskets in the western store." },
  partner: { name: "Lumora", role: "Brand", about: "A partner in every region, with profile access." },
  subcontractor: {
    name: "Pacific Promotions",
    role: "Subcontractor",
    about: "Works for Lumora, on televisions in the west.",
  },
  rival: { name: "Veltrix", role: "Brand", about: "Lumora's rival, with no profile access." },
  callCentre: {
    name: "Brightline Calls",
    role: "Call centre",
    about: "Phones customers for the retailer, under a signed agreement.",
  },
  agent: { name: "Noor", role: "Agent", about: "Calls for Brightline, and never sees a phone number." },
  supervisor: { name: "Sam", role: "Agent", about: "Supervises Noor. Each override raises an alert." },
  society: { name: "Northside Film Society", role: "Club", about: "Its members get money off. Alice is one." },
  employer: {
    name: "Bayline Transit",
    role: "Employer",
    about: "Alice works here. It is Lumora's customer, so its staff get a rebate.",
  },
} as const;

export type DemoUserKey = keyof typeof DEMO_USERS;
export const demoUserKey = z.enum(Object.keys(DEMO_USERS) as DemoUserKey[]);

/** Identifies an account, a till or a partner's grant, for which the demo can issue a token. */
const identity = z.object({ kind: z.enum(["SHOPPER", "STAFF", "ADMIN", "TILL", "PARTNER"]), id: z.string() });
export type Identity = z.infer<typeof identity>;

const holder = z.object({ key: privateJwk, chain: z.array(z.string()) });

export const seededSchema = z.object({
  stores: z.object({ west: z.string(), east: z.string() }),
  /** The partners' private keys and grant chains, so that the demo's pages can sign grants as those partners. */
  keys: z.record(z.string(), holder),
  /** The private key of the dialler simulator. */
  diallerKey: decryptionKey,
  /** An outside issuer of membership proofs that has an agreement. Scripts can use its key to issue proofs. */
  club: z.object({ issuer: z.string(), vct: z.string(), privateJwk, tier: z.string() }),
  cast: z.record(demoUserKey, identity),
});

/** The ids and keys that seeding created. They are saved, so that later starts can issue new tokens. */
export type Seeded = z.infer<typeof seededSchema>;
