import type { KeyRing } from "../crypto/keys.ts";
import { Sealer } from "../crypto/seal.ts";

export interface ListedErasure {
  at: Date;
  sealedId: string;
}

/**
 * Seals the shopper ids in the list of erasures. Without the installation's secret, nobody can read an entry, forge one
 * or change its date.
 */
export class ErasureSealer {
  readonly #sealer: Sealer;

  constructor(keys: KeyRing) {
    this.#sealer = new Sealer(keys, "erasure list");
  }

  seal(shopperId: string, at: Date): ListedErasure {
    return { at, sealedId: this.#sealer.seal(shopperId, at.toISOString()) };
  }

  /** The shopper's id. Null if the entry was changed, or belongs to another installation. */
  open({ at, sealedId }: ListedErasure): string | null {
    return this.#sealer.open(sealedId, at.toISOString());
  }
}
