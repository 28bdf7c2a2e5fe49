/** A queue is waiting, so the till gives up on any call after this long, and lets the cashier try again. */
export const DEADLINE_MS = 8000;
