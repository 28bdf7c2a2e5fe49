import { ApolloClient, ApolloLink, HttpLink } from "@apollo/client";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { type Client, CloseCode, createClient } from "graphql-ws";
import { SessionRefreshDocument, type TokensFragment } from "../../generated/operations/web.ts";
import { APP_HEADER } from "../../platform/transport/wire.ts";
import { anonymousClient } from "./anonymous.ts";
import { newCache } from "./cache.ts";
import type { Credentials } from "./credentials.ts";
import type { Session } from "./session.ts";

const PING_EVERY_MS = 10_000;
const PONG_WITHIN_MS = 5000;

export interface Connection {
  apollo: ApolloClient;
  socket: Client;
  /** With the token, for the routes that are not GraphQL. */
  fetch: typeof fetch;
}

export function credentialsFrom({ token, refreshToken }: TokensFragment): Credentials | null {
  return token && refreshToken ? { token: token.value, expiresAt: token.expiresAt, refreshToken } : null;
}

async function refresh(refreshToken: string): Promise<Credentials | null> {
  const { data } = await anonymousClient.mutate({
    mutation: SessionRefreshDocument,
    variables: { refreshToken },
    fetchPolicy: "no-cache",
  });
  return data ? credentialsFrom(data.sessionRefresh) : null;
}

/** Talks to the API as whoever is signed in to the session, and renews their token as needed. */
export function connect(session: Session): Connection {
  async function fetchWithToken(token: string | null, uri: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    return fetch(uri, { ...init, headers: { ...init?.headers, ...(token && { authorization: `Bearer ${token}` }) } });
  }
  async function authorizedFetch(uri: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    const token = await session.token(refresh);
    const response = await fetchWithToken(token, uri, init);
    return response.status === 401 ? fetchWithToken(await session.token(refresh, token), uri, init) : response;
  }

  const http = new HttpLink({ uri: "/graphql", headers: { [APP_HEADER]: session.app }, fetch: authorizedFetch });
  const socket = openSocket(session);
  const link = ApolloLink.split(
    ({ operationType }) => operationType === "subscription",
    new GraphQLWsLink(socket),
    http,
  );
  // No query shares the answer of one that is under way, as that may have been read before a change.
  const apollo = new ApolloClient({ link, cache: newCache(), queryDeduplication: false });
  return { socket, fetch: authorizedFetch, apollo };
}

/** It does not retry by itself, as it would subscribe again with a stale cursor. `useFeed` does. */
function openSocket(session: Session): Client {
  let sentToken: string | null = null;
  let refusedToken: string | null = null;
  let pongTimeout: ReturnType<typeof setTimeout> | undefined;
  const socket = createClient({
    url: `${location.origin.replace(/^http/, "ws")}/graphql`,
    retryAttempts: 0,
    keepAlive: PING_EVERY_MS,
    async connectionParams() {
      sentToken = await session.token(refresh, refusedToken);
      return { authorization: sentToken && `Bearer ${sentToken}` };
    },
    on: {
      // A phone that walks out of the Wi-Fi's reach is never told that its socket is dead.
      ping(received) {
        if (!received) pongTimeout = setTimeout(() => socket.terminate(), PONG_WITHIN_MS);
      },
      pong: () => clearTimeout(pongTimeout),
      closed(event) {
        clearTimeout(pongTimeout);
        if (event instanceof CloseEvent && event.code === CloseCode.Forbidden) refusedToken = sentToken;
      },
    },
  });
  return socket;
}
