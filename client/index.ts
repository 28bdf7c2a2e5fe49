export type { Limits } from "../platform/access/limits.ts";
export { delegate, type GrantTerms, grantId } from "../platform/grants/grant.ts";
export type { PrivateJwk } from "../platform/grants/jwk.ts";
export { generateKey } from "../platform/grants/keys.ts";
export { accepted, RefusedError } from "./errors.ts";
export { type Intent, Partner } from "./partner.ts";
export { type Endpoint, request } from "./request.ts";
export { type Credentials, contractChain, TokenSource } from "./tokens.ts";
