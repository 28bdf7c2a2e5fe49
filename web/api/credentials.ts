import type { PrivateJwk } from "../../platform/crypto/jwk.ts";

/** A partner's private key and grant chain, which the page exchanges for tokens. */
export interface GrantHolder {
  key: PrivateJwk;
  chain: string[];
  token?: string;
}

export interface TillSecret {
  tillId: string;
  secret: string;
  token?: string;
}

/**
 * What a session stores: an account's tokens, a grant holder's key, a till's secret, or the name of a member of the
 * demo's cast (who needs no password).
 */
export type Credentials =
  | { token: string; expiresAt: string; refreshToken: string }
  | GrantHolder
  | TillSecret
  | { member: string; token?: string };
