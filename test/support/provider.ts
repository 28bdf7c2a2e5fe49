import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";
import { afterAll, beforeAll } from "vitest";
import { freePorts } from "./ports.ts";

/**
 * A real OpenID Connect provider. It signs in the person in `next` without any prompt, or denies access if `next` is
 * unset.
 */
export async function useProvider(redirectUris) {
  const issuer = `http://127.0.0.1:${(await freePorts(1))[0]}`;
  const settings = {
    oidcIssuer: issuer,
    oidcClientId: "aislewise",
    oidcClientSecret: "a secret: with/odd+characters",
    oidcName: "Larkspur ID",
  };
  const state = { settings, issuer, next: undefined };
  const people = new Map();
  const provider = new Provider(issuer, {
    clients: [
      { client_id: settings.oidcClientId, client_secret: settings.oidcClientSecret, redirect_uris: redirectUris },
    ],
    jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
    cookies: { keys: ["for tests"] },
    claims: { email: ["email", "email_verified"] },
    ttl: Object.fromEntries(["Interaction", "Session", "Grant", "AccessToken", "IdToken"].map((kind) => [kind, 600])),
    features: { devInteractions: { enabled: false } },
    findAccount: (_, accountId) => ({ accountId, claims: () => people.get(accountId) }),
  });

  const handle = provider.callback();
  const server = createServer(async (request, response) => {
    if (!request.url.startsWith("/interaction/")) return handle(request, response);
    if (!state.next) return provider.interactionFinished(request, response, { error: "access_denied" });
    const accountId = state.next.sub;
    people.set(accountId, state.next);
    const grant = new provider.Grant({ accountId, clientId: settings.oidcClientId });
    grant.addOIDCScope("openid email");
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  });
  beforeAll(() => once(server.listen(new URL(issuer).port, "127.0.0.1"), "listening"));
  afterAll(() => void server.close().closeAllConnections());
  return state;
}
