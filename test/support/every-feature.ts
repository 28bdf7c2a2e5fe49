import { randomUUID } from "node:crypto";
import { expect } from "vitest";
import { SHOPPERS_ACCOUNT } from "../../demo/bank.ts";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { memberships } from "./memberships.ts";
import { payingPhone } from "./payments.ts";
import { shopFloor } from "./shop-floor.ts";
import { basket, usd } from "./shopper.ts";
import { ask, walletOwner } from "./wallet.ts";

/** The rows in the four databases that contain any of the texts in `secrets`. */
export async function tracesIn(retailer, secrets) {
  const dumps = await Promise.all(
    SUBGRAPH_NAMES.map(async (name) => (await retailer.dump(name)).replace(/^/gm, `${name}.`)),
  );
  return dumps.flatMap((dump) => dump.split("\n")).filter((row) => secrets.some((secret) => row.includes(secret)));
}

/** Creates a shopper who has data in every database, including in free text that other people wrote. */
export async function wellKnown(retailer, callCentre) {
  const centre = await callCentre();
  const shopper = await centre.customer({}, { firstName: "Wilhelmina", email: "wq@example.org" });
  const { lastName, address } = shopper.details;
  const agent = await centre.hire();
  const supervisor = await centre.hire("SUPERVISOR");
  const leaseId = await agent.call("Interested", "Agreed");
  await agent.do("leaseEnd", { leaseId, outcome: "SALE", order: `Deliver to ${address}` });
  await supervisor.do("leaseOverride", { leaseId, reason: `Dr ${lastName} rang back` });

  await shopper.do("consentSet", { purpose: "OFFERS", categories: ["FIRST_NAME"], granted: true });
  await shopper.checkIn(retailer.stores.west);
  await shopper.do("subscriptionAdd", { channel: "OFFERS", visitId: shopper.visitId });
  const pseudonym = await shopper.seenBy(retailer.partner, retailer.products.printer);
  const { firstName } = await retailer.partner.get(`{ profile(pseudonym: "${pseudonym}") { firstName } }`);
  const { code } = await shopper.collect(retailer.partner, retailer.products.plainTv, {
    title: `For ${firstName}`,
    amountOff: usd(500),
  });
  const { receipt } = await retailer.till.do(
    "basketSettle",
    basket(retailer.stores.west, retailer.products.plainTv, [code]),
    "receipt { id }",
  );
  const { email } = await shopper.get("{ viewer { email } }");
  const { salutation: _, ...details } = shopper.details;
  return Object.assign(shopper, {
    centre,
    pseudonym,
    receipt,
    secrets: [shopper.id, email, ...Object.values(details)],
  });
}

/** Makes a shopper from `wellKnown` use all the other features. Returns the texts that identify the shopper. */
export async function useOtherFeatures(retailer, shopper) {
  const { admin, partner, till, products, stores } = retailer;
  const floor = shopFloor(retailer);
  const kit = memberships(retailer);
  const texts = [];
  const text = (what) => {
    texts.push(`${what}${randomUUID().slice(0, 8).toUpperCase()}`);
    return texts.at(-1);
  };
  const { visitId } = shopper;
  const { email } = await shopper.get("{ viewer { email } }");
  await retailer.anonymous.attempt("sessionStart", { email, password: "a wrong guess" });

  const customer = text("CUSTOMER");
  const number = text("CARD");
  const line = () => ({
    customer,
    receipt: text("RECEIPT"),
    at: retailer.clock(),
    barcode: products.tv,
    quantity: 1,
    amount: usd(1),
  });
  await admin.do("purchasesImport", { rows: [line()] });
  await admin.do("loyaltyCardsImport", { rows: [{ number, customer }] });
  await admin.do("customersImport", { rows: [{ number: customer, postcode: "94110" }], finish: "LATER" });
  await admin.do("customerLink", { customerNumber: customer, shopperId: shopper.id });
  await admin.do("purchasesImport", { rows: [line()], finish: "LATER" });
  await admin.do("loyaltyCardsImport", { rows: [{ number, blocked: true }], finish: "LATER" });
  await admin.do("customersImport", { rows: [{ number: customer, lastName: text("STAGED") }], finish: "LATER" });

  await floor.giveCredit(shopper, 100);
  await till.do("basketHold", { ...basket(stores.west, products.printer), shopperCode: await shopper.code() });
  await till.do("basketSettle", {
    ...basket(stores.west, products.printer),
    cardNumber: number,
    paymentReference: text("VISA"),
  });
  await kit.present(shopper, await kit.issue());
  const phone = await payingPhone(shopper, SHOPPERS_ACCOUNT);
  const barcode = await floor.product(1000);
  const { receipt } = await phone.pay(barcode);
  await floor.refund(receipt, { [barcode]: 1 });
  await shopper.do("checkoutStart", { visitId, lines: [{ barcode, quantity: 1 }], idempotencyKey: text("KEY") });

  await floor.campaign(barcode, { amountOff: usd(1), controlPercent: 50 });
  await shopper.scan(barcode);
  await retailer.staff.do("dutySet", { onDuty: true });
  await shopper.do("adviceAsk", { visitId, barcode });

  const { address } = await shopper.get("{ myWallet { address } }");
  await shopper.do("walletKnowledgeAdd", { label: "Facts", facts: `:me :likes "${text("LIKES")}"` });
  const needs = [":likes"];
  const { agent } = await partner.do(
    "walletAgentSave",
    { name: randomUUID(), description: "Helps.", needs },
    "agent { id }",
  );
  await shopper.do("agentSubscribe", { agentId: agent.id, facts: needs });
  const [subscriber] = (await partner.get(`{ agentSubscribers(agentId: "${agent.id}") { nodes { address } } }`)).nodes;
  await partner.do("agentMessageSend", { address: subscriber.address, topic: "news", text: text("MESSAGE") });
  await ask(partner, subscriber.address, ":me :likes ?it");
  await ask(partner, address, ":me :likes ?it");
  await (await walletOwner(retailer)).tells(shopper, ":me :likes ?it");

  const code = randomUUID();
  const person = { id: randomUUID(), values: { lastName: "Other" }, releasedTo: ["chain"], claimCode: code };
  await partner.do("peopleImport", { rows: [person] });
  await partner.do("identificationSystemSave", { properties: ["lastName"], source: "HOSTED" });
  await shopper.do("consentSet", { purpose: "IDENTIFICATION", categories: ["PERSONAL_DATA"], granted: true });
  await expect
    .poll(() => retailer.sql("privacy", `SELECT FROM "PublicRecord" WHERE id = $1`, [person.id]))
    .toHaveLength(1);
  await shopper.do("identityClaim", { code });
  return [...texts, address, subscriber.address];
}
