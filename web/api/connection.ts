import { ApolloClient, ApolloLink, HttpLink, InMemoryCache, type Reference } from "@apollo/client";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { type Client, CloseCode, createClient } from "graphql-ws";
import {
  type AdviceState,
  type OfferState,
  SessionRefreshDocument,
  type TokensFragment,
} from "../../generated/operations/web.ts";
import { APP_HEADER } from "../../platform/transport/wire.ts";
import type { Credentials, Session } from "./session.ts";

const PING_EVERY_MS = 10_000;
const PONG_WITHIN_MS = 5000;
/** No offer returns to these states. */
const UNSAVED: OfferState[] = ["ISSUED", "VIEWED"];
/** No request for help leaves these states. */
const CLOSED: AdviceState[] = ["COMPLETED", "CANCELLED", "UNSERVED"];

export interface Connection {
  apollo: ApolloClient;
  socket: Client;
  /** With the token, for the routes that are not GraphQL. */
  fetch: typeof fetch;
}

/** For what anyone may ask. */
export const anonymous = new ApolloClient({ link: new HttpLink({ uri: "/graphql" }), cache: newCache() });

export function credentialsFrom({ token, refreshToken }: TokensFragment): Credentials | null {
  return token && refreshToken ? { token: token.value, expiresAt: token.expiresAt, refreshToken } : null;
}

async function refresh(refreshToken: string): Promise<Credentials | null> {
  const { data } = await anonymous.mutate({
    mutation: SessionRefreshDocument,
    variables: { refreshToken },
    fetchPolicy: "no-cache",
  });
  return data ? credentialsFrom(data.sessionRefresh) : null;
}

/** Talks to the API as whoever is signed in to the session, and renews their token as needed. */
export function connect(session: Session): Connection {
  async function fetchAs(token: string | null, uri: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    return fetch(uri, { ...init, headers: { ...init?.headers, ...(token && { authorization: `Bearer ${token}` }) } });
  }
  async function signedFetch(uri: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    const token = await session.token(refresh);
    const response = await fetchAs(token, uri, init);
    return response.status === 401 ? fetchAs(await session.token(refresh, token), uri, init) : response;
  }

  const http = new HttpLink({ uri: "/graphql", headers: { [APP_HEADER]: session.app }, fetch: signedFetch });
  const socket = openSocket(session);
  const link = ApolloLink.split(
    ({ operationType }) => operationType === "subscription",
    new GraphQLWsLink(socket),
    http,
  );
  // No query shares the answer of one that is under way, as that may have been read before a change.
  const apollo = new ApolloClient({ link, cache: newCache(), queryDeduplication: false });
  return { socket, fetch: signedFetch, apollo };
}

/** It does not retry by itself, as it would subscribe again with a stale cursor. `useFeed` does. */
function openSocket(session: Session): Client {
  let sent: string | null = null;
  let refused: string | null = null;
  let silence: ReturnType<typeof setTimeout> | undefined;
  const socket = createClient({
    url: `${location.origin.replace(/^http/, "ws")}/graphql`,
    retryAttempts: 0,
    keepAlive: PING_EVERY_MS,
    async connectionParams() {
      sent = await session.token(refresh, refused);
      return { authorization: sent && `Bearer ${sent}` };
    },
    on: {
      // A phone that walks out of the Wi-Fi's reach is never told that its socket is dead.
      ping(received) {
        if (!received) silence = setTimeout(() => socket.terminate(), PONG_WITHIN_MS);
      },
      pong: () => clearTimeout(silence),
      closed(event) {
        clearTimeout(silence);
        if (event instanceof CloseEvent && event.code === CloseCode.Forbidden) refused = sent;
      },
    },
  });
  return socket;
}

function newCache(): InMemoryCache {
  return new InMemoryCache({
    typePolicies: {
      // A product's price depends on where it was reached from, so products are not shared between places.
      Product: { keyFields: false, merge: true },
      Shopper: { keyFields: false },
      // A data category and a purpose may share an id.
      Term: { keyFields: ["kind", "id"] },
      // An answer that was read before an offer was saved may arrive after that. It must not undo the saving.
      Offer: {
        fields: {
          state: {
            merge: (known: OfferState | undefined, incoming: OfferState) =>
              known && UNSAVED.includes(incoming) && !UNSAVED.includes(known) ? known : incoming,
          },
          code: { merge: (known: string | null = null, incoming: string | null) => incoming ?? known },
        },
      },
      AdviceRequest: {
        fields: {
          state: {
            merge: (known: AdviceState | undefined, incoming: AdviceState) =>
              known && CLOSED.includes(known) ? known : incoming,
          },
          rating: { merge: (known: number | null = null, incoming: number | null) => incoming ?? known },
        },
      },
      Visit: {
        fields: {
          // An offer may come by query, by subscription or by both, in any order. It is kept once.
          offers: {
            merge: (known: Reference[] = [], incoming: Reference[]) => [
              ...new Map([...known, ...incoming].map((offer) => [offer.__ref, offer])).values(),
            ],
          },
        },
      },
    },
  });
}
