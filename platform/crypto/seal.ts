import { createCipheriv, createDecipheriv, createHmac, type KeyObject, timingSafeEqual } from "node:crypto";
import type { KeyRing } from "./keys.ts";

const TAG_BYTES = 16;

/**
 * Encrypts ("seals") a value and binds it to a context, such as the one caller that may present it. This is the SIV
 * construction with HMAC-SHA-256 and AES-256-CTR. It is deterministic: two sealed texts are equal exactly when their
 * values and their contexts are equal.
 */
export class Sealer {
  readonly #tagKey: KeyObject;
  readonly #cipherKey: KeyObject;

  constructor(keys: KeyRing, use: string) {
    this.#tagKey = keys(`${use}/tag`);
    this.#cipherKey = keys(`${use}/cipher`);
  }

  seal(value: string, context: string): string {
    const plain = Buffer.from(value);
    const tag = this.#tag(plain, context);
    const encrypted = createCipheriv("aes-256-ctr", this.#cipherKey, tag).update(plain);
    return Buffer.concat([tag, encrypted]).toString("base64url");
  }

  /** Decrypts a sealed text. Returns null if the text was not sealed with this key for this context. */
  open(text: string, context: string): string | null {
    const bytes = Buffer.from(text, "base64url");
    if (bytes.length < TAG_BYTES) return null;
    const tag = bytes.subarray(0, TAG_BYTES);
    const plain = createDecipheriv("aes-256-ctr", this.#cipherKey, tag).update(bytes.subarray(TAG_BYTES));
    return timingSafeEqual(tag, this.#tag(plain, context)) ? plain.toString() : null;
  }

  #tag(plain: Buffer, context: string): Buffer {
    // The length prefix marks where the context ends and the value begins.
    const mac = createHmac("sha256", this.#tagKey).update(`${context.length}:${context}`).update(plain);
    return mac.digest().subarray(0, TAG_BYTES);
  }
}
