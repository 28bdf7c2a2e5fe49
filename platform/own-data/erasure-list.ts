import type { KeyRing } from "../crypto/keys.ts";
import { Sealer } from "../crypto/seal.ts";

export interface ListedErasure {
  at: Date;
  sealedId: string;
}

/** Seals the ids in the list of erasures. Without the installation's secret, an entry can be neither read, forged nor redated. */
export class ErasureSealer {
  readonly #sealer: Sealer;

  constructor(keys: KeyRing) {
    this.#sealer = new Sealer(keys, "erasure list");
  }

  seal(shopperId: string, at: Date): ListedErasure {
    return { at, sealedId: this.#sealer.seal(shopperId, at.toISOString()) };
  }

  /** The shopper's id, or null for an entry that was changed or is another installation's. */
  open({ at, sealedId }: ListedErasure): string | null {
    return this.#sealer.open(sealedId, at.toISOString());
  }
}
