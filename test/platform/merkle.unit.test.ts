import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  consistencyPath,
  Frontier,
  inclusionPath,
  leafHash,
  rangeHash,
  subtreesOf,
} from "../../platform/crypto/merkle/tree.ts";
import { provesConsistency, provesInclusion } from "../../platform/crypto/merkle/verify.ts";

const sha256 = (...parts) => createHash("sha256").update(Buffer.concat(parts)).digest();

/** The definition in RFC 6962, as it stands. */
function rootOf(leaves) {
  if (leaves.length === 1) return sha256(Buffer.of(0), Buffer.from(leaves[0]));
  const split = 2 ** Math.floor(Math.log2(leaves.length - 1));
  return sha256(Buffer.of(1), rootOf(leaves.slice(0, split)), rootOf(leaves.slice(split)));
}

test("a tree that is built leaf by leaf has the defined root, and proves each leaf and each earlier size", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 70 }), fc.nat(), (size, pick) => {
      const leaves = Array.from({ length: size }, (_, at) => `leaf ${at}`);
      const index = pick % size;
      const frontier = new Frontier();
      const stored = leaves.flatMap((leaf) => frontier.append(leafHash(leaf)));
      const hashOf = (range) =>
        rangeHash(
          subtreesOf(range).map(
            (wanted) => stored.find(({ level, index }) => level === wanted.level && index === wanted.index).hash,
          ),
        );
      const head = { size, root: rootOf(leaves) };
      expect(frontier.root).toEqual(head.root);

      const inclusion = inclusionPath(index, [0, size]).map(hashOf);
      expect([leaves[index], "forged"].map((leaf) => provesInclusion(index, leafHash(leaf), head, inclusion))).toEqual([
        true,
        false,
      ]);
      const consistency = consistencyPath(index + 1, [0, size]).map(hashOf);
      const pasts = [leaves.slice(0, index + 1), [...leaves.slice(0, index), "forged"]];
      expect(
        pasts.map((past) => provesConsistency({ size: index + 1, root: rootOf(past) }, head, consistency)),
      ).toEqual([true, false]);
    }),
  );
});
