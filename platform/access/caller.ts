import { z } from "zod";
import { CallerKind, Right } from "../../generated/schema/types.ts";
import { Denial } from "../errors/denial.ts";
import { limitsSchema } from "./limits.ts";

/** The id of the retailer's own organisation. */
export const RETAILER = "chain";

export const callerSchema = z.object({
  kind: z.enum(CallerKind),
  /** The id of an account, a till or a service. For a partner, see `holderId` in domain/grants/verify-chain.ts. */
  id: z.string(),
  rights: z.array(z.enum(Right)),
  limits: z.array(limitsSchema),
  /** The organisation that the caller acts for. Null for a shopper. */
  organizationId: z.string().nullable(),
  /**
   * The links of a partner's grant chain, from its contract down to the caller's own grant. `limits` has the limits of
   * each link, in the same order.
   */
  hops: z.array(
    z.object({
      grantId: z.string(),
      holder: z.string(),
      rights: z.array(z.enum(Right)),
      /**
       * The id that spending and rate limits are counted under. For the first link it is the contract's id, which stays
       * the same when the key is replaced. For the other links it is the grant's id.
       */
      account: z.string(),
      /** The id that this link's holder has as a caller. */
      holderId: z.string(),
      publicKey: z.string(),
      /** The grant's signer states that the holder is its own staff or software, and not another company. */
      inHouse: z.boolean(),
    }),
  ),
  sessionId: z.string().nullable(),
  /** A shopper without an account. */
  guest: z.boolean().optional(),
});

/** Who is calling, as the identity subgraph has verified. Shoppers, staff, tills and partners all have this shape. */
export type Caller = Readonly<z.infer<typeof callerSchema>>;

export const ANONYMOUS: Caller = {
  kind: "ANONYMOUS",
  id: "",
  rights: [],
  limits: [],
  organizationId: null,
  hops: [],
  sessionId: null,
};

/** A part of Aislewise that calls the `@inaccessible` operations of a subgraph. */
export const SERVICE: Caller = { ...ANONYMOUS, kind: "SERVICE", id: "service", rights: ["INTERNAL"] };

/** The caller that the retailer uses to read the public user models that people have released to it. */
export const RETAILER_AS_REQUESTER: Caller = { ...SERVICE, rights: ["USER_MODELS_SHARE"], organizationId: RETAILER };

export function hasRight(caller: Caller, right: Right): boolean {
  return caller.rights.includes(right);
}

export function requireAnyRight(caller: Caller, rights: readonly Right[]): void {
  if (rights.some((right) => hasRight(caller, right))) return;
  if (caller.kind === "ANONYMOUS") throw new Denial("UNAUTHENTICATED", "Sign in, or send a bearer token.");
  throw new Denial("FORBIDDEN", `This needs the right ${rights.join(" or ")}.`);
}

/**
 * The name of the subcontractor that the caller is, or works for. Null if every link below the contract is in-house.
 */
export function subcontractorOf({ hops }: Pick<Caller, "hops">): string | null {
  return hops.slice(1).findLast((hop) => !hop.inHouse)?.holder ?? null;
}

/** The ids of the grant holders in the caller's grant chain, from the contract's holder down to the caller. */
export function holderIds({ hops }: Pick<Caller, "hops">): string[] {
  return hops.map((hop) => hop.holderId);
}

/** Returns the caller's organisation id. Denies anyone but the contract's holder, who alone speaks for the partner. */
export function requireContractHolder({ hops, organizationId }: Caller): string {
  if (hops.length === 1 && organizationId) return organizationId;
  throw new Denial("FORBIDDEN", "Only the partner itself can do this, with the key of its contract.");
}
