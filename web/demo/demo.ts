import type { GrantHolder } from "../api/credentials.ts";

/** One of the demo's invented users, as whom anyone can sign in without a password. */
interface CastMember {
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
  /** The keys of the cast members who sign in to /partner. */
  keys: Record<string, GrantHolder>;
  /** An account at the demo's sandbox bank. */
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

/** Fetches new link codes for the memberships of Alice, the demo's shopper. */
export async function demoMemberCodes(): Promise<string[]> {
  return (await fetch("/demo/member-codes", { method: "POST" })).json() as Promise<string[]>;
}
