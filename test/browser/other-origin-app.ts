// A retailer's own web app, built on a stock Apollo Client. other-origin.test.ts bundles it and calls it.
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";

async function sha256(text) {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function connect(uri, token) {
  const headers = { authorization: `Bearer ${token}`, "apollo-require-preflight": "true" };
  return new ApolloClient({
    link: new PersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(new HttpLink({ uri, headers })),
    cache: new InMemoryCache(),
    clientAwareness: { name: "own-shop", version: "1.0" },
  });
}

const PRODUCT = gql`query Product($barcode: String!) { product(barcode: $barcode) { name } }`;
const SCAN = gql`mutation Scan($input: ProductScanInput!) { productScan(input: $input) { userErrors { code } } }`;
const OFFERS = gql`subscription Offers($visitId: ID!) { offers(visitId: $visitId) { offer { title } } }`;

window.app = {
  async nameOf({ url, token, barcode }) {
    try {
      return (await connect(url, token).query({ query: PRODUCT, variables: { barcode } })).data.product.name;
    } catch (error) {
      return {
        status: error.statusCode,
        message: error.message,
        requestId: error.response?.headers.get("x-request-id"),
      };
    }
  },

  async offerAfterScan({ url, token, visitId, barcode }) {
    const apollo = connect(url, token);
    const event = new Promise((next) => apollo.subscribe({ query: OFFERS, variables: { visitId } }).subscribe(next));
    await apollo.mutate({ mutation: SCAN, variables: { input: { visitId, barcode } } });
    return (await event).data.offers.offer.title;
  },
};
