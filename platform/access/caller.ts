import { z } from "zod";
import { CallerKind, Right } from "../../generated/schema/types.ts";
import { Denial } from "../errors/denial.ts";
import { limitsSchema } from "./limits.ts";
/** The id of the chain's own organisation. */
export const RETAILER = "chain";

export const callerSchema = z.object({
  kind: z.enum(CallerKind),
  /** An account, a till or a service. For a partner, the holder: see `holderId` in platform/grants. */
  id: z.string(),
  rights: z.array(z.enum(Right)),
  limits: z.array(limitsSchema),
  /** Whom it acts for. Null for a shopper. */
  organizationId: z.string().nullable(),
  /** A partner's links, from its contract down to the caller's own. `limits` has theirs, in the same order. */
  hops: z.array(
    z.object({
      grantId: z.string(),
      holder: z.string(),
      rights: z.array(z.enum(Right)),
      /** What spending and rates are counted under: the contract, which outlasts its key, or else the grant. */
      account: z.string(),
      /** The id that this link's holder has as a caller. */
      holderId: z.string(),
      publicKey: z.string(),
      /** Its signer vouches that the holder is its own staff or software, and not another company. */
      inHouse: z.boolean(),
    }),
  ),
  sessionId: z.string().nullable(),
  /** A shopper without an account. */
  guest: z.boolean().optional(),
});

/** Who is asking, as the identity subgraph has established. The one shape serves shoppers, staff, tills and partners. */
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

/** One of Aislewise's own parts, calling another's `@inaccessible` operations. */
export const SERVICE: Caller = { ...ANONYMOUS, kind: "SERVICE", id: "service", rights: ["INTERNAL"] };

/** The chain, as it reads the public user models that people have released to it. */
export const RETAILER_AS_REQUESTER: Caller = { ...SERVICE, rights: ["USER_MODELS_SHARE"], organizationId: RETAILER };

export function holds(caller: Caller, right: Right): boolean {
  return caller.rights.includes(right);
}

export function requireAny(caller: Caller, rights: readonly Right[]): void {
  if (rights.some((right) => holds(caller, right))) return;
  if (caller.kind === "ANONYMOUS") throw new Denial("UNAUTHENTICATED", "Sign in, or send a bearer token.");
  throw new Denial("FORBIDDEN", `This needs the right ${rights.join(" or ")}.`);
}

/** The other company that a partner's caller is, or works in, if any. */
export function subcontractorOf({ hops }: Pick<Caller, "hops">): string | null {
  return hops.slice(1).findLast((hop) => !hop.inHouse)?.holder ?? null;
}

/** The ids of a partner's caller and of the holders above it, from the top. */
export function holderIds({ hops }: Pick<Caller, "hops">): string[] {
  return hops.map((hop) => hop.holderId);
}

/** The caller's organisation, when the caller can give its word: the holder of its contract, and nobody below. */
export function partnerItself({ hops, organizationId }: Caller): string {
  if (hops.length === 1 && organizationId) return organizationId;
  throw new Denial("FORBIDDEN", "Only the partner itself can do this, with the key of its contract.");
}
