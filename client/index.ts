// The public API of the partners' SDK.
export { type Call, openCall } from "../domain/agreements/call.ts";
export { type Acceptance, generateEncryptionKey, signAgreement } from "../domain/agreements/signature.ts";
export { delegate, type GrantTerms, grantId } from "../domain/grants/grant.ts";
export { issueMembershipProof, type MembershipIssuer, type MembershipProof } from "../domain/memberships/proof.ts";
export type { Limits } from "../platform/access/limits.ts";
export type { PrivateJwk } from "../platform/crypto/jwk.ts";
export { generateKey } from "../platform/crypto/key-pairs.ts";
export { accepted, RefusedError } from "./errors.ts";
export { type Intent, type IntentsOptions, Partner } from "./partner.ts";
export { type Endpoint, request } from "./request.ts";
export { type Credentials, contractChain, TokenSource } from "./tokens.ts";
