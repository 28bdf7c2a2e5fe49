/** Stands in for every erased shopper, so that their records no longer belong together. */
export const NOBODY = "erased";
