import { consistencyPath, inclusionPath, nodeHash } from "./tree.ts";

export interface TreeHead {
  size: number;
  root: Buffer;
}

const HASH_BYTES = 32;

/** Whether the proof places the leaf at `index` in the tree. */
export function provesInclusion(index: number, leaf: Buffer, tree: TreeHead, proof: readonly Buffer[]): boolean {
  if (!Number.isSafeInteger(tree.size) || !(index >= 0 && index < tree.size) || leaf.length !== HASH_BYTES)
    return false;
  const path = inclusionPath(index, [0, tree.size]);
  if (path.length !== proof.length) return false;
  const isLeft = (step: number): boolean => (path[step]?.[1] ?? 0) <= index;
  return proof
    .reduce((hash, sibling, step) => (isLeft(step) ? nodeHash(sibling, hash) : nodeHash(hash, sibling)), leaf)
    .equals(tree.root);
}

/** Whether the proof shows that the later tree has only been appended to. There is no proof from an empty tree. */
export function provesConsistency(earlier: TreeHead, later: TreeHead, proof: readonly Buffer[]): boolean {
  if (!Number.isSafeInteger(later.size) || !(earlier.size > 0 && earlier.size <= later.size)) return false;
  const path = consistencyPath(earlier.size, [0, later.size]);
  if (path.length !== proof.length) return false;

  // A proof starts with the earlier tree's last subtree, unless that is the whole of it.
  const seeded = path[0]?.[1] === earlier.size;
  let before = (seeded && proof[0]) || earlier.root;
  let after = before;
  for (const [step, sibling] of proof.entries()) {
    if (seeded && step === 0) continue;
    if ((path[step]?.[0] ?? 0) >= earlier.size) after = nodeHash(after, sibling);
    else [before, after] = [nodeHash(sibling, before), nodeHash(sibling, after)];
  }
  return before.equals(earlier.root) && after.equals(later.root);
}
