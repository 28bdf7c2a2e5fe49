import { randomUUID } from "node:crypto";
import { Client } from "./client.ts";

export const usd = (minor) => ({ minor, currency: "USD" });

/** A shopper's side of the loop. */
export class Shopper extends Client {
  constructor(retailer, token) {
    super(retailer.url, token);
    this.retailer = retailer;
  }

  async checkIn(storeId) {
    this.visitId = (await this.do("visitStart", { storeId }, "visit { id }")).visit.id;
  }

  leave() {
    return this.do("visitEnd", { visitId: this.visitId });
  }

  scan(barcode, selection = "product { gtin } offers { id title }") {
    return this.do("productScan", { visitId: this.visitId, barcode }, selection);
  }

  offers(selection = "id title", after) {
    return this.subscribe(
      `subscription($visitId: ID!, $after: String) { offers(visitId: $visitId, after: $after) { cursor offer { ${selection} } } }`,
      { visitId: this.visitId, after },
    );
  }

  async code() {
    return (await this.get("{ myShopperCode { code } }")).code;
  }

  async accept(offerId) {
    return (await this.do("offerAccept", { offerId }, "offer { code }")).offer.code;
  }

  /** Scans a product that is new to this visit, and returns the pseudonym that `partner` receives for the intent. */
  async seenBy(partner, barcode) {
    const intents = await partner.intents();
    await this.scan(barcode);
    const { pseudonym } = await intents.next();
    intents.close();
    return pseudonym;
  }

  /** Scans, makes the partner publish an offer, and accepts that offer. */
  async collect(partner, barcode, terms) {
    const id = await publish(partner, await this.seenBy(partner, barcode), terms);
    return { id, code: await this.accept(id) };
  }
}

export function offerInput(pseudonym, terms = { amountOff: usd(1000) }) {
  return { pseudonym, title: "An offer", idempotencyKey: randomUUID(), ...terms };
}

export async function publish(partner, pseudonym, terms) {
  return (await partner.do("offerPublish", offerInput(pseudonym, terms), "offer { id }")).offer.id;
}

export function basket(storeId, barcodes, offerCodes) {
  const lines = [barcodes].flat().map((barcode) => ({ barcode, quantity: 1 }));
  return { storeId, lines, offerCodes, idempotencyKey: randomUUID() };
}
