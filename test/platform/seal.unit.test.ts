import fc from "fast-check";
import { expect, test } from "vitest";
import { keyRing } from "../../platform/crypto/keys.ts";
import { Sealer } from "../../platform/crypto/seal.ts";

const sealer = new Sealer(keyRing("one"), "test");
const text = fc.string({ unit: "grapheme" });

test("a sealed value opens only with its own secret, use and context", () => {
  fc.assert(
    fc.property(text, text, (value, context) => {
      const sealed = sealer.seal(value, context);
      expect(sealer.open(sealed, context)).toBe(value);
      expect(sealer.open(sealed, `${context}.`)).toBeNull();
      expect(new Sealer(keyRing("two"), "test").open(sealed, context)).toBeNull();
      expect(new Sealer(keyRing("one"), "other").open(sealed, context)).toBeNull();
    }),
  );
});

test("a sealed value with any bit changed does not open", () => {
  fc.assert(
    fc.property(text, fc.nat(), (value, bit) => {
      const bytes = Buffer.from(sealer.seal(value, ""), "base64url");
      bytes[(bit >> 3) % bytes.length] ^= 1 << (bit & 7);
      expect(sealer.open(bytes.toString("base64url"), "")).toBeNull();
    }),
  );
});
