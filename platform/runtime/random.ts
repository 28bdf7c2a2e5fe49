/** Numbers from 0 up to 1 that are the same for the same seed: a Weyl sequence, mixed. They are for simulations, never for secrets. */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e_37_79_b9) | 0;
    const once = Math.imul(state ^ (state >>> 16), 0x21_f0_aa_ad);
    const twice = Math.imul(once ^ (once >>> 15), 0x73_5a_2d_97);
    return ((twice ^ (twice >>> 15)) >>> 0) / 2 ** 32;
  };
}
