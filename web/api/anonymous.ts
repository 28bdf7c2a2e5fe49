import { ApolloClient, HttpLink } from "@apollo/client";
import { newCache } from "./cache.ts";

/** For what anyone may ask. */
export const anonymousClient = new ApolloClient({ link: new HttpLink({ uri: "/graphql" }), cache: newCache() });
