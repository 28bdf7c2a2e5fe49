import type { PrivateJwk } from "../../platform/crypto/jwk.ts";

/** A partner's key and grants, from which it makes its own tokens. */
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

/** An account's tokens, a grant holder's key, a till's secret, or the name of a member of the demo's cast, who needs no password. */
export type Credentials =
  | { token: string; expiresAt: string; refreshToken: string }
  | GrantHolder
  | TillSecret
  | { member: string; token?: string };
