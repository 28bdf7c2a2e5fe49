import { ApolloClient, HttpLink } from "@apollo/client";
import { newCache } from "./cache.ts";

/** A client that sends no token, for the operations that need no sign-in. */
export const anonymousClient = new ApolloClient({ link: new HttpLink({ uri: "/graphql" }), cache: newCache() });
