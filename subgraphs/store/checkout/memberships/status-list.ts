// An outside issuer may withdraw proofs through a Token Status List.
import { inflateSync } from "node:zlib";
import { type JWK, jwtVerify } from "jose";
import { z } from "zod";
import { PROOF_ALGORITHMS } from "../../../../domain/memberships/sd-jwt.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { Outbound } from "../../../../platform/transport/outbound.ts";
import type { Runtime } from "../../runtime.ts";

const MAX_LIST_BYTES = 2 ** 24;

export const statusClaim = z.object({ status_list: z.object({ idx: z.int().min(0), uri: z.string() }) });
const listClaims = z.object({ status_list: z.object({ bits: z.literal([1, 2, 4, 8]), lst: z.string() }) });

type Status = z.infer<typeof statusClaim>;

export async function requireGoodStatus(runtime: Runtime, status: Status, issuerKey: JWK): Promise<void> {
  const value = await statusOf(runtime, status, issuerKey).catch(() => {
    throw new Refusal(
      "ISSUER_UNAVAILABLE",
      "The proof names a status list, which could not be fetched from an allowed host and verified.",
      "presentation",
    );
  });
  if (value !== 0) throw new Refusal("PROOF_WITHDRAWN", "The issuer has withdrawn this proof.", "presentation");
}

/** Entry `idx` of the issuer's signed list, in which each entry has `bits` bits. 0 means that the proof is valid. */
async function statusOf(
  { settings, clock }: Runtime,
  { status_list: { idx, uri } }: Status,
  issuerKey: JWK,
): Promise<number> {
  const jwt = await new Outbound(settings.issuerHosts).get(uri, { accept: "application/statuslist+jwt" });
  const options = { algorithms: PROOF_ALGORITHMS, typ: "statuslist+jwt", subject: uri, currentDate: clock() };
  const { bits, lst } = listClaims.parse((await jwtVerify(jwt.trim(), { ...issuerKey }, options)).payload).status_list;
  const bytes = inflateSync(Buffer.from(lst, "base64url"), { maxOutputLength: MAX_LIST_BYTES });
  return (bytes.readUInt8(Math.floor((idx * bits) / 8)) >> ((idx * bits) % 8)) % 2 ** bits;
}
