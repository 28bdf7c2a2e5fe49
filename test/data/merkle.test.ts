import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { provesConsistency, provesInclusion } from "../../platform/crypto/merkle/verify.ts";

const vectors = (name) => JSON.parse(readFileSync(`../shared/data/merkle/${name}.json`, "utf8"));
const bytes = (hash) => Buffer.from(hash ?? "", "base64");

test.each(vectors("inclusion"))("inclusion %#: $desc", ({ leafIdx, treeSize, root, leafHash, proof, wantErr }) => {
  expect(
    provesInclusion(leafIdx, bytes(leafHash), { size: treeSize, root: bytes(root) }, (proof ?? []).map(bytes)),
  ).toBe(!wantErr);
});

test.each(vectors("consistency"))("consistency %#: $desc", ({ size1, size2, root1, root2, proof, wantErr }) => {
  expect(
    provesConsistency(
      { size: size1, root: bytes(root1) },
      { size: size2, root: bytes(root2) },
      (proof ?? []).map(bytes),
    ),
  ).toBe(!wantErr);
});
