import { DECLINES, type Decline } from "../../../../domain/payments/protocol.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { emptyPayload, payload } from "../../../../platform/errors/refusal.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { loadSale } from "../till/loaders.ts";
import { storedSummary } from "../till/summary.ts";
import { paymentKey } from "./bank.ts";
import { cancelCheckout, startCheckout } from "./checkout.ts";
import { enrolWithBank, fetchBankEncryptionKey } from "./enrol.ts";
import { checkExit, hasSignedReceipt, signReceipt } from "./exit.ts";
import { submitPayment } from "./pay.ts";
import { currentStateOf, findPayment, listPayments, outstandingRefundsOf } from "./payments.ts";

export const paymentResolvers: Resolvers = {
  Query: {
    paymentKey: (_, __, { runtime }) => paymentKey(runtime.keys).publicKey,
    paysByPhone: (_, __, { runtime }) => runtime.settings.bankUrl !== undefined,
    bankEncryptionKey: (_, __, { runtime }) => fetchBankEncryptionKey(runtime),
    payment: (_, { id }, { runtime, caller }) => findPayment(runtime, caller, id),
    payments: (_, args, { runtime, caller }) => listPayments(runtime, caller, args),
  },
  Mutation: {
    bankEnrol: (_, { input }, { runtime, caller }) => emptyPayload(() => enrolWithBank(runtime, caller, input)),
    checkoutStart: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ payment: await startCheckout(runtime, caller, input) })),
    checkoutCancel: (_, __, { runtime, caller }) => emptyPayload(() => cancelCheckout(runtime, caller.id)),
    paymentSubmit: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ payment: await submitPayment(runtime, caller, input) })),
    exitCheck: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ receipt: await checkExit(runtime, caller, input.signedReceipt) })),
  },
  Payment: {
    state: (payment, _, { runtime }) => currentStateOf(runtime, payment),
    store: (payment, _, { runtime }) => loadStoreOf(runtime, payment),
    amount: ({ minor, currency }) => ({ minor: Number(minor), currency }),
    payee: (_, __, { runtime }) => runtime.settings.bankPayee ?? "",
    quote: ({ summary }) => storedSummary.parse(summary),
    declineReason: ({ declined }) => declined && DECLINES[declined as Decline],
    bankAnswer: ({ answer }) => answer,
    receipt: ({ id, state }, _, { runtime }) => (state === "PAID" ? loadSale(runtime, id) : null),
    refundsOutstanding: async ({ id, currency }, _, { runtime }) => ({
      minor: await outstandingRefundsOf(runtime, id),
      currency,
    }),
  },
  Receipt: {
    signed: (sale, _, { runtime }) => (hasSignedReceipt(sale) ? signReceipt(runtime, sale) : null),
  },
};
