import type * as openid from "openid-client";
import type { Logger } from "pino";
import { z } from "zod";
import { randomSecret } from "../crypto/secrets.ts";
import { codeOf, messageOf } from "../errors/operator-error.ts";
import { Refusal } from "../errors/refusal.ts";
import { emailAddress } from "../input/parse.ts";
import { HOUR } from "../runtime/clock.ts";
import { Outbound } from "./outbound.ts";

export interface ProviderSettings {
  oidcIssuer?: string;
  oidcClientId?: string;
  oidcClientSecret?: string;
  oidcName: string;
  oidcEmails: "verified" | "all";
  outboundHosts: string[];
}

/** The random values that tie the provider's response to the device that started the sign-in. */
export const challenge = z.object({ verifier: z.string(), state: z.string(), nonce: z.string() });
type Challenge = z.infer<typeof challenge>;

export interface Person {
  /** The issuer and its id for the person. An issuer never reuses an id for another person. */
  subject: string;
  email: string;
  emailVerified: boolean;
}

const DEADLINE_SECONDS = 5;

/** Signs people in at the retailer's OpenID Connect provider, using the authorization code flow with PKCE. */
export class Provider {
  readonly #settings: ProviderSettings;
  readonly #issuer: URL;
  readonly #log: Logger;
  #discovered: { config: openid.Configuration; at: number } | undefined;

  constructor(issuer: string, settings: ProviderSettings, log: Logger) {
    this.#issuer = new URL(issuer);
    this.#settings = settings;
    this.#log = log;
  }

  async begin(redirectUri: string): Promise<{ url: string; challenge: Challenge }> {
    const [client, config] = await this.#connect();
    const verifier = randomSecret();
    const state = randomSecret();
    const nonce = randomSecret();
    const url = client.buildAuthorizationUrl(config, {
      redirect_uri: redirectUri,
      scope: "openid email",
      code_challenge: await client.calculatePKCECodeChallenge(verifier),
      code_challenge_method: "S256",
      state,
      nonce,
    });
    return { url: url.href, challenge: { verifier, state, nonce } };
  }

  async finish(callback: URL, { verifier, state, nonce }: Challenge): Promise<Person> {
    const [client, config] = await this.#connect();
    let claims: openid.UserInfoResponse | openid.IDToken | undefined;
    try {
      const checks = { pkceCodeVerifier: verifier, expectedState: state, expectedNonce: nonce };
      const tokens = await client.authorizationCodeGrant(config, callback, checks);
      claims = tokens.claims();
      // A provider that follows the standard strictly leaves the e-mail address out of the ID token.
      if (claims && !claims.email) claims = await client.fetchUserInfo(config, tokens.access_token, claims.sub);
    } catch (error) {
      this.#log.warn({ code: codeOf(error), reason: messageOf(error) }, "a sign-in at the provider failed");
      throw new Refusal("CREDENTIALS_INVALID", `${this.#settings.oidcName} did not sign you in. Try again.`);
    }
    const email = emailAddress.safeParse(claims?.email).data;
    if (!claims || !email)
      throw new Refusal("CREDENTIALS_INVALID", `${this.#settings.oidcName} gave no e-mail address.`);
    const emailVerified = claims.email_verified === true || this.#settings.oidcEmails === "all";
    return { subject: `${config.serverMetadata().issuer} ${claims.sub}`, email, emailVerified };
  }

  /** Discovery runs when someone signs in, not at start-up, so that the server can start while the provider is down. */
  async #connect(): Promise<[typeof openid, openid.Configuration]> {
    const client = await import("openid-client");
    if (!this.#discovered || performance.now() - this.#discovered.at > HOUR) {
      const { oidcClientId = "", oidcClientSecret, oidcName, outboundHosts } = this.#settings;
      const hosts = new Outbound([this.#issuer.host, ...outboundHosts]);
      const authentication = oidcClientSecret ? client.ClientSecretBasic(oidcClientSecret) : client.None();
      const config = await client
        .discovery(this.#issuer, oidcClientId, undefined, authentication, {
          timeout: DEADLINE_SECONDS,
          execute: this.#issuer.protocol === "http:" ? [client.allowInsecureRequests] : [],
          [client.customFetch]: (url, options) => fetch(hosts.requireAllowed(url), options as RequestInit),
        })
        .catch((error: unknown) => {
          this.#log.warn({ err: error }, "the OpenID Connect provider could not be reached");
          throw new Refusal("PROVIDER_UNAVAILABLE", `${oidcName} cannot be reached. Try again later.`);
        });
      const { token_endpoint, userinfo_endpoint } = config.serverMetadata();
      for (const url of [token_endpoint, userinfo_endpoint]) if (url) hosts.requireAllowed(url);
      this.#discovered = { config, at: performance.now() };
    }
    return [client, this.#discovered.config];
  }
}
