// The Merkle tree of RFC 6962, section 2.1. Only complete subtrees are stored, because their hashes never change.
import { createHash } from "node:crypto";

/** A complete subtree. It covers `2^level` leaves, starting at leaf `index * 2^level`. */
export interface Subtree {
  level: number;
  index: number;
}

export type HashedSubtree = Subtree & { hash: Buffer };

/** The leaves from `start` up to, but not including, `end`. */
export type Range = readonly [start: number, end: number];

export function leafHash(leaf: string): Buffer {
  return createHash("sha256").update("\x00").update(leaf).digest();
}

export function nodeHash(left: Uint8Array, right: Uint8Array): Buffer {
  return createHash("sha256").update("\x01").update(left).update(right).digest();
}

/** The complete subtrees that make up one node's range, largest first. */
export function subtreesOf([start, end]: Range): Subtree[] {
  if (start >= end) return [];
  // The largest `level` for which 2^level leaves fit in the range.
  const level = (end - start).toString(2).length - 1;
  return [{ level, index: start / 2 ** level }, ...subtreesOf([start + 2 ** level, end])];
}

/** The hash of a range, computed from the hashes of `subtreesOf(range)`. */
export function rangeHash(hashes: readonly Buffer[]): Buffer {
  return hashes.length === 0
    ? createHash("sha256").digest()
    : hashes.reduceRight((right, left) => nodeHash(left, right));
}

/** The right edge of a tree. It is enough for appending leaves and for computing the root hash. */
export class Frontier {
  readonly #edge: HashedSubtree[];

  /** `edge` is the complete subtrees that make up the tree so far, largest first. */
  constructor(edge: readonly HashedSubtree[] = []) {
    this.#edge = [...edge];
  }

  get size(): number {
    const last = this.#edge.at(-1);
    return last ? (last.index + 1) * 2 ** last.level : 0;
  }

  get root(): Buffer {
    return rangeHash(this.#edge.map(({ hash }) => hash));
  }

  /** Adds a leaf. Returns the subtrees that are now complete, starting with the leaf itself. */
  append(hash: Buffer): HashedSubtree[] {
    let node: HashedSubtree = { level: 0, index: this.size, hash };
    const completed = [node];
    for (let left = this.#edge.at(-1); left?.level === node.level; left = this.#edge.at(-1)) {
      this.#edge.pop();
      node = { level: node.level + 1, index: left.index / 2, hash: nodeHash(left.hash, node.hash) };
      completed.push(node);
    }
    this.#edge.push(node);
    return completed;
  }
}

/** The ranges whose hashes prove that a leaf is in the tree, from the leaf up. */
export function inclusionPath(leaf: number, [start, end]: Range): Range[] {
  if (end - start === 1) return [];
  const middle = splitOf([start, end]);
  return leaf < middle
    ? [...inclusionPath(leaf, [start, middle]), [middle, end]]
    : [...inclusionPath(leaf, [middle, end]), [start, middle]];
}

/** The ranges whose hashes prove that the tree is an extension of an earlier tree, which had `earlier` leaves. */
export function consistencyPath(earlier: number, [start, end]: Range): Range[] {
  if (earlier === end || earlier === 0) return start === 0 ? [] : [[start, end]];
  const middle = splitOf([start, end]);
  return earlier <= middle
    ? [...consistencyPath(earlier, [start, middle]), [middle, end]]
    : [...consistencyPath(earlier, [middle, end]), [start, middle]];
}

/** Where a range splits into its two children. The left child's size is the largest power of two below the range's. */
function splitOf([start, end]: Range): number {
  return start + 2 ** ((end - start - 1).toString(2).length - 1);
}
