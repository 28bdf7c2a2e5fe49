import { DELEGABLE_RIGHTS, delegate, type GrantTerms } from "../../../../domain/grants/grant.ts";
import type { Prisma } from "../../../../generated/prisma/identity/client.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import type { PrivateJwk } from "../../../../platform/crypto/jwk.ts";
import { generateKey, openKey, sealKey } from "../../../../platform/crypto/key-pairs.ts";
import type { Runtime } from "../../runtime.ts";

// The top of every grant chain: the root key has granted everything to the store's access controller.

const EVERYTHING = { rights: DELEGABLE_RIGHTS, expiresAt: new Date("9999-01-01T00:00:00Z") };

/** Makes the chain's organisation and keys on the first start, and checks on every start that the keys open. */
export async function establishAuthority(runtime: Runtime): Promise<void> {
  const { db } = runtime;
  await db.organization.createMany({ data: { id: RETAILER, name: "The store" }, skipDuplicates: true });
  await db.authority.createMany({ data: await newAuthority(runtime, 1), skipDuplicates: true });
  await current(runtime);
}

/** Older chains go on verifying, and nothing new can be signed under them: a partner's link counts only if it is on file. */
export async function rotateAuthority(runtime: Runtime): Promise<void> {
  const next = await newAuthority(runtime, (await current(runtime)).id + 1);
  await runtime.db.$transaction([
    runtime.db.authority.createMany({ data: next, skipDuplicates: true }),
    runtime.db.authority.updateMany({
      where: { id: { lt: next.id } },
      data: { sealedRootKey: null, sealedControllerKey: null },
    }),
  ]);
}

/** The chain for a partner's key. Its link narrows nothing by itself, and leaves that to the contract that it names. */
export async function signContractGrant(
  runtime: Runtime,
  terms: Pick<GrantTerms, "holder" | "publicKey" | "contractId">,
): Promise<string[]> {
  const { rootGrant, controllerKey } = await current(runtime);
  return delegate([rootGrant], controllerKey, { ...terms, ...EVERYTHING });
}

/** The root key that a chain with this first link has to verify under. */
export async function rootKeyFor(runtime: Runtime, rootGrant = ""): Promise<string> {
  return ((await runtime.db.authority.findFirst({ where: { rootGrant } })) ?? (await current(runtime))).rootPublicKey;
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

async function current({
  db,
  vault,
}: Runtime): Promise<{ id: number; rootPublicKey: string; rootGrant: string; controllerKey: PrivateJwk }> {
  const authority = await db.authority.findFirstOrThrow({ orderBy: { id: "desc" } });
  const controllerKey = openKey(vault, authority.sealedControllerKey ?? "");
  return { ...authority, controllerKey };
}
