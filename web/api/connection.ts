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
  /** A `fetch` that adds the bearer token, for the routes that are not GraphQL. */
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

/** Creates the clients that call the API as the session's user, and renews the token when needed. */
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
  // Deduplication is off, because a query that is already in flight may have been read before the latest change.
  const apollo = new ApolloClient({ link, cache: newCache(), queryDeduplication: false });
  return { socket, fetch: authorizedFetch, apollo };
}

/** The socket does not retry by itself, because it would resubscribe with a stale cursor. `useFeed` retries instead. */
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
      // A phone that loses its Wi-Fi signal gets no close event, so a missing pong ends the socket.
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
