import { createHash, createPrivateKey, generateKeyPairSync, randomUUID } from "node:crypto";
import { SignJWT } from "jose";

// Builds membership proofs from the specification, without using any of Aislewise's own code.

const digest = (text) => createHash("sha256").update(text).digest("base64url");
const sign = (typ, claims, key) =>
  new SignJWT(claims).setProtectedHeader({ alg: key.asymmetricKeyType === "ec" ? "ES256" : "EdDSA", typ }).sign(key);

export const newKey = (type = "ed25519") => generateKeyPairSync(type, { namedCurve: "P-256" });
export const jwkText = ({ publicKey }) => JSON.stringify(publicKey.export({ format: "jwk" }));
export const disclosure = (name, value) =>
  Buffer.from(JSON.stringify([randomUUID(), name, value])).toString("base64url");

export function memberships(retailer) {
  const seconds = () => Math.floor(retailer.clock() / 1000);
  const kit = {
    seconds,

    /** A proof from an outside issuer. The issuer defaults to the demo's club. */
    async issue({ issuer = retailer.club, tier = issuer.tier, holder = newKey(), typ = "dc+sd-jwt", ...more } = {}) {
      const disclosed = disclosure("tier", tier);
      const claims = {
        iss: issuer.issuer,
        vct: issuer.vct,
        jti: randomUUID(),
        iat: seconds(),
        exp: seconds() + 300,
        cnf: { jwk: JSON.parse(jwkText(holder)) },
        _sd: [digest(disclosed)],
        _sd_alg: "sha-256",
        ...more,
      };
      return {
        proof: `${await sign(typ, claims, createPrivateKey({ key: issuer.privateJwk, format: "jwk" }))}~${disclosed}~`,
        holder,
        jti: claims.jti,
      };
    },

    /** Binds a proof to a new challenge, and returns the input for `membershipPresent`. */
    async bind({ visitId, ...shopper }, { proof, holder }, changes) {
      const { nonce, audience: aud } = await retailer
        .as(shopper.token)
        .do("membershipChallenge", { visitId }, "nonce audience");
      return {
        visitId,
        presentation:
          proof +
          (await sign("kb+jwt", { nonce, aud, iat: seconds(), sd_hash: digest(proof), ...changes }, holder.privateKey)),
      };
    },

    async present(shopper, proof) {
      return (
        await shopper.do(
          "membershipPresent",
          await kit.bind(shopper, proof),
          "membership { tier offers { title code } }",
        )
      ).membership;
    },

    refusal: async (shopper, proof, changes) =>
      shopper.refusal("membershipPresent", await kit.bind(shopper, proof, changes)),

    /** An organisation with an accepted membership agreement. */
    async organization(outside) {
      const club = await retailer.newPartner({ tier: "club", rights: ["MEMBERS_MANAGE"] });
      const { agreement } = await club.do("membershipAgreementPropose", { outside }, "agreement { id }");
      await retailer.admin.do("membershipTermsAccept", { termsId: agreement.id });
      return Object.assign(club, { agreementId: agreement.id });
    },

    async benefit(club, terms, ...others) {
      const { benefit } = await club.do(
        "memberBenefitPropose",
        { title: "For members", ...terms },
        "benefit { id benefitId }",
      );
      for (const party of [retailer.admin, ...others]) await party.do("membershipTermsAccept", { termsId: benefit.id });
      return benefit;
    },

    /** A member of a hosted organisation, with a linked phone. */
    async member(club, details) {
      const input = { number: randomUUID(), ...details };
      const memberId = (await club.do("memberSave", input, "member { id }")).member.id;
      const { code } = await club.do("memberCodeIssue", { memberId }, "code");
      const { memberKey } = await retailer.anonymous.do("memberLink", { code }, "memberKey");
      const request = (holder = newKey("ec")) => ({ memberKey, holderKey: jwkText(holder) });
      const proof = async (holder = newKey("ec")) => ({
        ...(await retailer.anonymous.do("memberProofIssue", request(holder), "proof")),
        holder,
      });
      return { ...input, memberId, code, memberKey, request, proof };
    },
  };
  return kit;
}
