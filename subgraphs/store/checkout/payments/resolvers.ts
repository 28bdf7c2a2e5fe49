import { randomUUID } from "node:crypto";
import { z } from "zod";
import { sum } from "../../../../domain/money/shares.ts";
import { DECLINES, type Decline } from "../../../../domain/payments/protocol.ts";
import type { Resolvers } from "../../../../generated/schema/store.ts";
import { holds } from "../../../../platform/access/caller.ts";
import { paginate } from "../../../../platform/database/pagination.ts";
import { type Rate, spend } from "../../../../platform/database/rate-limit.ts";
import { done, payload, Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import { loadStoreOf } from "../../catalogue/stores/loaders.ts";
import { isKept } from "../till/line.ts";
import { loadSale } from "../till/loaders.ts";
import { storedSummary } from "../till/summary.ts";
import { askBankOrRefuse, paymentKey } from "./bank.ts";
import { cancelOpenPayment, startCheckout } from "./checkout.ts";
import { checkExit, signReceipt } from "./exit.ts";
import { loadRepayments } from "./loaders.ts";
import { sealed, submitPayment } from "./pay.ts";

const ENROLMENTS: Rate = { what: "attempts to link a bank account", count: 10, minutes: 60 };

export const paymentResolvers: Resolvers = {
  Query: {
    paymentKey: (_, __, { runtime }) => paymentKey(runtime.keys).publicKey,
    paysByPhone: (_, __, { runtime }) => runtime.settings.bankUrl !== undefined,
    bankEncryptionKey: async (_, __, { runtime }) =>
      JSON.stringify((await askBankOrRefuse(runtime, { action: "key", id: randomUUID() })).encryptionKey),
    payment: (_, { id }, { runtime, caller }) =>
      runtime.db.payment.findFirst({ where: { id, shopperId: holds(caller, "LEDGER_READ") ? undefined : caller.id } }),
    payments(_, args, { runtime, caller }) {
      const shopperId = holds(caller, "LEDGER_READ") ? undefined : caller.id;
      return paginate(args, "id", (page) =>
        runtime.db.payment.findMany({
          ...page,
          where: { shopperId, state: { in: ["PENDING", "PAID", "DECLINED"] } },
          orderBy: { id: "desc" },
        }),
      );
    },
  },
  Mutation: {
    bankEnrol: (_, { input }, { runtime, caller }) =>
      done(async () => {
        const { envelope } = parseInput(z.object({ envelope: sealed }), input);
        await spend(runtime.db, ENROLMENTS, caller.id, runtime.clock());
        const { declined } = await askBankOrRefuse(runtime, { action: "enrol", id: randomUUID(), envelope });
        if (declined) throw new Refusal("CREDENTIALS_INVALID", DECLINES[declined]);
      }),
    checkoutStart: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ payment: await startCheckout(runtime, caller, input) })),
    checkoutCancel: (_, __, { runtime, caller }) =>
      done(() => runtime.db.$transaction((tx) => cancelOpenPayment(tx, caller.id))),
    paymentSubmit: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ payment: await submitPayment(runtime, caller, input) })),
    exitCheck: (_, { input }, { runtime, caller }) =>
      payload(async () => ({ receipt: await checkExit(runtime, caller, input.signedReceipt) })),
  },
  Payment: {
    state: ({ state, expiresAt }, _, { runtime }) =>
      state === "OPEN" && expiresAt <= runtime.clock() ? "CANCELLED" : state,
    store: (payment, _, { runtime }) => loadStoreOf(runtime, payment),
    amount: ({ minor, currency }) => ({ minor: Number(minor), currency }),
    payee: (_, __, { runtime }) => runtime.settings.bankPayee ?? "",
    quote: ({ summary }) => storedSummary.parse(summary),
    declineReason: ({ declined }) => declined && DECLINES[declined as Decline],
    bankAnswer: ({ answer }) => answer,
    receipt: ({ id, state }, _, { runtime }) => (state === "PAID" ? loadSale(runtime, id) : null),
    async refundsOutstanding({ id, currency }, _, { runtime }) {
      const unpaid = (await loadRepayments(runtime, id)).filter(({ answer, declined }) => !answer || declined);
      return { minor: sum(unpaid.map(({ minor }) => Number(minor))), currency };
    },
  },
  Receipt: {
    signed: (sale, _, { runtime }) => (sale.paidByPhone && sale.lines.some(isKept) ? signReceipt(runtime, sale) : null),
  },
};
