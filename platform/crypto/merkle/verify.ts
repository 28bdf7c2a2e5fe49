// Verifies inclusion proofs and consistency proofs for the Merkle tree of tree.ts.
import { consistencyPath, inclusionPath, nodeHash } from "./tree.ts";

export interface TreeHead {
  size: number;
  root: Buffer;
}

const HASH_BYTES = 32;

/** Whether the proof shows that the leaf is in the tree at `index`. */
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

/** Whether the proof shows that `later` is `earlier` with leaves appended. Always false if `earlier` is empty. */
export function provesConsistency(earlier: TreeHead, later: TreeHead, proof: readonly Buffer[]): boolean {
  if (!Number.isSafeInteger(later.size) || !(earlier.size > 0 && earlier.size <= later.size)) return false;
  const path = consistencyPath(earlier.size, [0, later.size]);
  if (path.length !== proof.length) return false;

  // A proof starts with the earlier tree's last subtree, unless that subtree is the whole earlier tree.
  const startsWithSubtree = path[0]?.[1] === earlier.size;
  let earlierHash = (startsWithSubtree && proof[0]) || earlier.root;
  let laterHash = earlierHash;
  for (const [step, sibling] of proof.entries()) {
    if (startsWithSubtree && step === 0) continue;
    const isOnlyInLaterTree = (path[step]?.[0] ?? 0) >= earlier.size;
    if (isOnlyInLaterTree) {
      laterHash = nodeHash(laterHash, sibling);
    } else {
      earlierHash = nodeHash(sibling, earlierHash);
      laterHash = nodeHash(sibling, laterHash);
    }
  }
  return earlierHash.equals(earlier.root) && laterHash.equals(later.root);
}
