/** Customers are waiting, so the till gives up on a request after this long, and lets the cashier try again. */
export const REQUEST_TIMEOUT_MS = 8000;
