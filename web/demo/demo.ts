import type { GrantHolder } from "../api/credentials.ts";

export interface CastMember {
  name: string;
  role: string;
  about: string;
}

export interface Demo {
  cast: Record<string, CastMember>;
  stores: { west: string; east: string };
  products: { tv: string; plainTv: string; printer: string; rivalTv: string };
  /** Barcodes to try. */
  shelf: string[];
  /** Of those in the cast who sign in to /partner. */
  keys: Record<string, GrantHolder>;
  /** At the sandbox bank. */
  bankAccount?: { number: string; pin: string };
}

let loading: Promise<Demo | null> | undefined;

/** Null unless the server runs with `--demo`. */
export function loadDemo(): Promise<Demo | null> {
  loading ??= fetch("/demo/cast").then(
    (response) => (response.ok ? (response.json() as Promise<Demo>) : null),
    () => null,
  );
  return loading;
}

/** New codes for Alice's memberships. */
export async function demoMemberCodes(): Promise<string[]> {
  return (await fetch("/demo/member-codes", { method: "POST" })).json() as Promise<string[]>;
}
