import { DELEGABLE_RIGHTS, delegate, type GrantTerms } from "../../../../domain/grants/grant.ts";
import type { Prisma } from "../../../../generated/prisma/identity/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import type { PrivateJwk } from "../../../../platform/crypto/jwk.ts";
import { generateKey, openKey, sealKey } from "../../../../platform/crypto/key-pairs.ts";
import type { Runtime } from "../../runtime.ts";

// The retailer's signing keys. Every grant chain starts with the root key granting all rights to the access
// controller's key, which then signs the grant of each contract.

const EVERYTHING = { rights: DELEGABLE_RIGHTS, expiresAt: new Date("9999-01-01T00:00:00Z") };

/** Creates the retailer's organisation and keys on the first start. On every start, checks that the keys decrypt. */
export async function establishAuthority(runtime: Runtime): Promise<void> {
  const { db } = runtime;
  await db.organization.createMany({ data: { id: RETAILER, name: "The store" }, skipDuplicates: true });
  await db.authority.createMany({ data: await newAuthority(runtime, 1), skipDuplicates: true });
  await currentAuthority(runtime);
}

/**
 * Replaces the retailer's keys, and deletes the old private keys. Existing grant chains still verify. A stolen old key
 * cannot create a contract, because a contract's grant is valid only if it is stored in the `Grant` table.
 */
export async function rotateAuthority(runtime: Runtime): Promise<void> {
  const next = await newAuthority(runtime, (await currentAuthority(runtime)).id + 1);
  await runtime.db.$transaction([
    runtime.db.authority.createMany({ data: next, skipDuplicates: true }),
    runtime.db.authority.updateMany({
      where: { id: { lt: next.id } },
      data: { sealedRootKey: null, sealedControllerKey: null },
    }),
  ]);
}

/**
 * Signs the grant chain for a partner's key. The new link has no limits itself; they come from the contract it names.
 */
export async function signContractGrant(
  runtime: Runtime,
  terms: Pick<GrantTerms, "holder" | "publicKey" | "contractId">,
): Promise<string[]> {
  const { rootGrant, controllerKey } = await currentAuthority(runtime);
  return delegate([rootGrant], controllerKey, { ...terms, ...EVERYTHING });
}

/** The public root key that must verify a grant chain that starts with this link. */
export async function rootKeyFor(runtime: Runtime, rootGrant = ""): Promise<string> {
  return ((await runtime.db.authority.findFirst({ where: { rootGrant } })) ?? (await currentAuthority(runtime)))
    .rootPublicKey;
}

async function newAuthority({ vault }: Runtime, id: number): Promise<Prisma.AuthorityCreateManyInput> {
  const root = generateKey();
  const controller = generateKey();
  const [rootGrant = ""] = await delegate([], root, {
    holder: "Access controller",
    publicKey: controller.x,
    ...EVERYTHING,
  });
  return {
    id,
    rootPublicKey: root.x,
    rootGrant,
    sealedRootKey: sealKey(vault, root),
    sealedControllerKey: sealKey(vault, controller),
  };
}

async function currentAuthority({
  db,
  vault,
}: Runtime): Promise<{ id: number; rootPublicKey: string; rootGrant: string; controllerKey: PrivateJwk }> {
  const authority = await db.authority.findFirstOrThrow({ orderBy: { id: "desc" } });
  const controllerKey = openKey(vault, authority.sealedControllerKey ?? "");
  return { ...authority, controllerKey };
}
