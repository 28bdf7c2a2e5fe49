import { CHAIN } from "../../../platform/access/caller.ts";
import { wrongSecret } from "../../../platform/errors/operator-error.ts";
import { DELEGABLE_RIGHTS, delegate } from "../../../platform/grants/grant.ts";
import { generateKey, openKey, type PrivateJwk, sealKey } from "../../../platform/grants/keys.ts";
import type { Runtime } from "../runtime.ts";

/** The top of every grant chain: the root key has granted everything to the store's access controller. */
export interface Authority {
  rootPublicKey: string;
  rootGrant: string;
  controllerKey: PrivateJwk;
}

const ONLY_ROW = 1;
const NEVER = new Date("9999-01-01T00:00:00Z");

/** Makes the chain's organisation and keys on the first start, and checks on every start that the keys open. */
export async function establishAuthority(runtime: Runtime): Promise<void> {
  const { db, keys } = runtime;
  const [root, controller] = [generateKey(), generateKey()];
  const terms = { holder: "Access controller", publicKey: controller.x, rights: DELEGABLE_RIGHTS, expiresAt: NEVER };
  const [rootGrant = ""] = await delegate([], root, terms);
  const sealed = { sealedRootKey: sealKey(keys, root), sealedControllerKey: sealKey(keys, controller) };

  await db.organization.createMany({ data: { id: CHAIN, name: "The store" }, skipDuplicates: true });
  await db.authority.createMany({
    data: { id: ONLY_ROW, rootPublicKey: root.x, rootGrant, ...sealed },
    skipDuplicates: true,
  });
  await readAuthority(runtime);
}

export async function readAuthority({ db, keys }: Runtime): Promise<Authority> {
  const { rootPublicKey, rootGrant, sealedControllerKey } = await db.authority.findUniqueOrThrow({
    where: { id: ONLY_ROW },
  });
  const controllerKey = openKey(keys, sealedControllerKey);
  if (!controllerKey) throw wrongSecret();
  return { rootPublicKey, rootGrant, controllerKey };
}
