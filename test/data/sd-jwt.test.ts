import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { verifySdJwt } from "../../domain/memberships/sd-jwt.ts";

const { issuerPublicKey, examples } = JSON.parse(readFileSync("../shared/data/sd-jwt/draft-22-examples.json", "utf8"));

test.each(examples)(
  "example $name verifies, and not once its signature or its nonce differs",
  async ({ token, verifyAt, nonce, aud }) => {
    const verify = (text, given = nonce) =>
      verifySdJwt(text, issuerPublicKey, new Date(verifyAt * 1000), nonce && { nonce: given, audience: aud });

    expect(await verify(token)).toHaveProperty(
      token.startsWith("eyJhbGciOiAiRVMyNTYiLCAidHlwIjogImV4YW1wbGUrc2Qtand0In0.eyJA") ? "issuer" : "iss",
    );
    await expect(verify(token.replace(/.{8}~/, "AAAAAAAA~"))).rejects.toThrow("Signature");
    if (nonce) await expect(verify(token, "other")).rejects.toThrow("Nonce");
  },
);
