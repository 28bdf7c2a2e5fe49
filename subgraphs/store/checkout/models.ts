// The object that the resolvers of each GraphQL type receive. The build reads the names that end in `Model`.
import type * as db from "../../../generated/prisma/store/client.ts";
import type { Statement } from "./ledger/statement.ts";
import type { StatementLine } from "./ledger/statement-lines.ts";
import type { Agreement, BenefitEvent, MemberBenefit } from "./memberships/terms.ts";
import type { LineOffer, ShownLine } from "./till/line-resolvers.ts";
import type { Sale } from "./till/sale.ts";
import type { Summary } from "./till/summary.ts";

export type QuoteModel = Summary;
export type HoldModel = db.Hold;
export type ReceiptModel = Sale;
export type ReceiptLineModel = ShownLine;
export type RefundLineModel = ShownLine;
export type LineOfferModel = LineOffer;
export type RefundModel = db.Refund;
export type StatementModel = Statement;
export type StatementLineModel = StatementLine;
export type PostingModel = db.Posting;
export type MembershipAgreementModel = Agreement;
export type MemberBenefitModel = MemberBenefit;
export type MemberBenefitEventModel = BenefitEvent;
export type NegotiationModel = db.MembershipTerms;
export type MembershipModel = db.MembershipProof;
export type PaymentModel = db.Payment;
