export type { Limits } from "../platform/access/limits.ts";
export { delegate, type GrantTerms, grantId } from "../platform/grants/grant.ts";
export { generateKey, type PrivateJwk } from "../platform/grants/keys.ts";
export { accepted, RefusedError } from "./errors.ts";
export { type Intent, Partner } from "./partner.ts";
export { type Endpoint, request } from "./request.ts";
export type { Credentials } from "./tokens.ts";
