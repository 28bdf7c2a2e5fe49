import type { Demo } from "../demo/demo.ts";

/** One example for each tab, from a scan to the till. In the demo they contain real ids and barcodes. */
export function examples(demo: Demo | null): { query: string }[] {
  const storeId = demo?.stores.west ?? "STORE_ID";
  const barcode = demo?.products.tv ?? "BARCODE";
  return [
    `# The store's price, joined with the brand's specs. No sign-in is needed.
# The other tabs go through the loop, from a scan to the till.
query Product {
  product(barcode: "${barcode}") {
    name
    price { minor currency }
    specs { name value }
  }
}`,
    `# As a shopper: check in, and copy the visit's id.
mutation CheckIn {
  visitStart(input: { storeId: "${storeId}" }) {
    visit { id }
    userErrors { code message }
  }
}`,
    `# As a shopper: scan a product.
mutation Scan {
  productScan(input: { visitId: "VISIT_ID", barcode: "${barcode}" }) {
    product { name }
    userErrors { code message }
  }
}`,
    `# As a shopper: this visit's existing offers, then new ones as they arrive.
subscription Offers {
  offers(visitId: "VISIT_ID") {
    offer { id title reason issuer { name } }
  }
}`,
    `# As a shopper: accept an offer, and get its code.
mutation Accept {
  offerAccept(input: { offerId: "OFFER_ID" }) {
    offer { state code }
    userErrors { code message }
  }
}`,
    `# As the till: redeem the code. Run it again for the same receipt.
mutation Settle {
  basketSettle(input: {
    storeId: "${storeId}"
    lines: [{ barcode: "${barcode}", quantity: 1 }]
    offerCodes: ["CODE"]
    idempotencyKey: "sale-1"
  }) {
    receipt { id discount { minor } total { minor currency } }
    userErrors { code message }
  }
}`,
    `# As a brand, in a second window: scans of your products, as they happen.
subscription Intents {
  intents {
    pseudonym
    product { name }
    store { name }
    shopper { segment email }
  }
}`,
    `# As a brand: answer an intent.
mutation Publish {
  offerPublish(input: {
    pseudonym: "PSEUDONYM"
    title: "Ten percent off, just for you"
    percentOff: 10
    idempotencyKey: "offer-1"
  }) {
    offer { id }
    userErrors { code message }
  }
}`,
    ...(demo ? [brandFields(barcode)] : []),
  ].map((query) => ({ query: `${query}\n` }));
}

function brandFields(barcode: string): string {
  return `# Fields that Lumora's own GraphQL server adds to the API. No sign-in is needed.
# Those on Product come from a copy, so Lumora does not see who looks at what.
query BrandFields {
  product(barcode: "${barcode}") {
    name
    lumoraWarranty { years covers }
    lumoraGoesWith { name price { minor currency } }
  }
  lumoraHighlights {
    headline
    product { name lumoraWarranty { years } }
  }
}`;
}
