/**
 * Returns a generator of numbers in [0, 1) that depend only on the seed. It mixes the bits of a Weyl sequence. Use it
 * for simulations, never for secrets.
 */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e_37_79_b9) | 0;
    const mixedOnce = Math.imul(state ^ (state >>> 16), 0x21_f0_aa_ad);
    const mixedTwice = Math.imul(mixedOnce ^ (mixedOnce >>> 15), 0x73_5a_2d_97);
    return ((mixedTwice ^ (mixedTwice >>> 15)) >>> 0) / 2 ** 32;
  };
}
