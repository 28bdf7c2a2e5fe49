// The responses of the till's REST API: the schema of each, and how it is built from the GraphQL result.
import { z } from "zod";
import { UNITS, type Unit } from "../../domain/pricing/quantity.ts";
import type {
  PosLineFragment,
  PosLineOfferFragment,
  PosQuoteFragment,
  PosRefundFragment,
  PosRefundLineFragment,
  PosSaleFragment,
} from "../../generated/operations/gateway.ts";
import { OfferVerdict, ReceiptFlag } from "../../generated/schema/types.ts";

/** The schemas that are named components in the OpenAPI document. */
export const answers = z.registry<{ id: string }>();

const minor = (description: string): z.ZodInt => z.int().describe(description);
const instant = z.string().meta({ format: "date-time" });

const lineOffer = z
  .object({
    offerId: z.string().nullable().describe("Null for what a till gave offline without a valid offer."),
    text: z.string().describe("What to print on the receipt."),
    amount: minor("What it gives on this line."),
    storeFunded: minor("The retailer's share."),
    partnerFunded: minor("The partner's share. Tax may depend on it."),
    partnerId: z.string().nullable().describe("That partner."),
  })
  .register(answers, { id: "LineOffer" });

const refundLine = z
  .object({
    id: z.string(),
    name: z.string().describe("Its name in the catalogue, or else the till's."),
    quantity: z.string().describe("A decimal, in `unit`."),
    unit: z.enum(UNITS),
    amount: minor("What that costs without offers."),
    discount: minor("What the offers take off it."),
    total: minor("`amount` less `discount`."),
    discounts: z.array(lineOffer).describe("Each offer's part of `discount`."),
    rebates: z
      .array(lineOffer)
      .describe("These take nothing off at the till. They become credit after the return period."),
  })
  .register(answers, { id: "RefundLine" });

const line = refundLine
  .extend({
    known: z.boolean().describe("False for an item that the catalogue does not have."),
    returned: z.string().describe("How much of `quantity` has come back."),
  })
  .register(answers, { id: "Line" });

const priced = z.object({
  currency: z.string().describe("The store's, as an ISO 4217 code. Every amount is in its minor units."),
  subtotal: minor("The lines' amounts added up."),
  discount: minor("What the offers take off."),
  total: minor("What there is to pay."),
  credit: minor("The part of the total that is paid with credit."),
  due: minor("The rest, which the till takes as money."),
  rebate: minor("What is credited to the shopper after the return period."),
  shopperKnown: z.boolean().describe("Whether a code or a card named a shopper."),
  lines: z.array(line).describe("In the order given."),
});

const quotedOffer = z
  .object({
    code: z.string(),
    offerId: z.string().nullable(),
    title: z.string().nullable(),
    verdict: z.string().describe(`One of ${Object.keys(OfferVerdict).join(", ")}. Later releases may add more.`),
    explanation: z.string().describe("The same, for the shopper."),
    amount: minor("What it takes off, or credits later."),
  })
  .register(answers, { id: "QuotedOffer" });

export const quote = priced
  .extend({
    offers: z.array(quotedOffer).describe("Each offer that was shown, and whether it applies."),
    creditAvailable: z
      .int()
      .nullable()
      .describe("In a quote with the shopper's own code: how much credit they could pay with."),
  })
  .register(answers, { id: "Quote" });

export const hold = quote
  .extend({ holdId: z.string().describe("Give it with the sale."), expiresAt: instant })
  .register(answers, { id: "Hold" });

export const sale = z
  .object({
    id: z.string(),
    reference: z.string().nullable(),
    paymentReference: z.string().nullable(),
    storeId: z.string(),
    at: instant,
    ...priced.shape,
    refunded: minor("What has been given back so far, as money and as credit."),
    returnableUntil: instant,
    voidedAt: instant.nullable(),
    paidByPhone: z.boolean().describe("The bank then sends refunds back, and the till pays nothing out."),
    flags: z
      .array(z.string())
      .describe(`Why the store funds more than it had agreed to: ${Object.keys(ReceiptFlag).join(", ")}.`),
  })
  .register(answers, { id: "Sale" });

export const sales = z
  .object({
    sales: z.array(sale).describe("Up to 20, newest first."),
    next: z.string().nullable().describe("Null on the last page."),
  })
  .register(answers, { id: "Sales" });

export const refund = z
  .object({
    id: z.string(),
    saleId: z.string(),
    currency: z.string(),
    amount: minor("The money to pay back: what was paid for the lines, less `credit`. Nothing for an exchange."),
    credit: minor("What went back to the shopper's credit. That is given back before any money."),
    exchange: z.boolean(),
    paidByPhone: z.boolean().describe("The bank then sends `amount` back, and the till pays nothing out."),
    lines: z
      .array(refundLine)
      .describe("What came back, and then the kept lines that lost a saving by it. Those have a negative total."),
  })
  .register(answers, { id: "Refund" });

export const token = z.object({ token: z.string(), expiresAt: instant }).register(answers, { id: "Token" });

export const released = z.object({ holdId: z.string() }).register(answers, { id: "ReleasedHold" });

export const problem = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string().describe("The cause and what to do next, for people."),
    code: z.string().describe("The cause, for programs, such as `OFFER_ALREADY_REDEEMED`."),
    pointer: z.string().optional().describe("The value at fault, such as `#/lines/0/quantity`."),
    requestId: z.string().describe("What to look for in the server's log."),
  })
  .describe("As in RFC 9457.")
  .register(answers, { id: "Problem" });

function toLineOffer({
  offerId,
  text,
  amount,
  storeFunded,
  partnerFunded,
  partner,
}: PosLineOfferFragment): z.infer<typeof lineOffer> {
  return {
    offerId: offerId ?? null,
    text,
    amount: amount.minor,
    storeFunded: storeFunded.minor,
    partnerFunded: partnerFunded.minor,
    partnerId: partner?.id ?? null,
  };
}

function toRefundLine(source: PosRefundLineFragment | PosLineFragment): z.infer<typeof refundLine> {
  return {
    id: source.lineId,
    name: source.name,
    quantity: source.decimalQuantity,
    unit: source.unit.toLowerCase() as Unit,
    amount: source.amount.minor,
    discount: source.discount.minor,
    total: source.total.minor,
    discounts: source.discounts.map(toLineOffer),
    rebates: source.rebates.map(toLineOffer),
  };
}

function toPriced(source: PosQuoteFragment | PosSaleFragment): z.infer<typeof priced> {
  return {
    currency: source.subtotal.currency,
    subtotal: source.subtotal.minor,
    discount: source.discount.minor,
    total: source.total.minor,
    credit: source.credit.minor,
    due: source.due.minor,
    rebate: source.rebate.minor,
    shopperKnown: source.shopperKnown,
    lines: source.lines.map((saleLine) => ({
      ...toRefundLine(saleLine),
      known: saleLine.known,
      returned: saleLine.decimalReturned,
    })),
  };
}

export function toQuote(source: PosQuoteFragment): z.infer<typeof quote> {
  return {
    ...toPriced(source),
    offers: source.offers.map(({ value, offerId = null, title = null, ...offer }) => ({
      ...offer,
      offerId,
      title,
      amount: value.minor,
    })),
    creditAvailable: source.creditAvailable?.minor ?? null,
  };
}

export function toSale(source: PosSaleFragment): z.infer<typeof sale> {
  const {
    id,
    reference = null,
    paymentReference = null,
    at,
    returnableUntil,
    voidedAt = null,
    paidByPhone,
    flags,
  } = source;
  return {
    id,
    reference,
    paymentReference,
    storeId: source.store.id,
    at,
    ...toPriced(source),
    refunded: source.refunded.minor,
    returnableUntil,
    voidedAt,
    paidByPhone,
    flags,
  };
}

export function toRefund({ id, receipt, amount, credit, exchange, lines }: PosRefundFragment): z.infer<typeof refund> {
  return {
    id,
    saleId: receipt.id,
    currency: amount.currency,
    amount: amount.minor,
    credit: credit.minor,
    exchange,
    paidByPhone: receipt.paidByPhone,
    lines: lines.map(toRefundLine),
  };
}
