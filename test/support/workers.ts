import { availableParallelism } from "node:os";

/**
 * How many test files `npm test` runs at once. It is one more than the number of cores, because tests often wait for a
 * scheduled job. Each worker loads a whole server, so their number is limited to save memory.
 */
export const WORKERS = Math.min(availableParallelism() + 1, 6);

/** One test installation opens up to about 60 connections, and a few tests run two. */
export const POSTGRES_CONNECTIONS = Math.max(WORKERS, 3) * 70;
