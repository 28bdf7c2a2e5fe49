// The till's REST API. Each route runs one GraphQL operation as its caller, so the rights, limits and rules are the same.
import type { z } from "zod";
import * as op from "../../generated/operations/gateway.ts";
import type { Operation } from "../../platform/transport/operation.ts";
import * as answers from "./answers.ts";
import { Problem } from "./problem.ts";
import * as requests from "./requests.ts";

type Payload = { userErrors: op.PosProblemFragment[]; value?: unknown };

/** What a route's `run` receives. */
export interface Call<Input> {
  /** The body, or the query string of a GET. */
  input: Input;
  /** The `{id}` in the path. */
  id: string;
  idempotencyKey: string;
  till: { storeId: string; currency: string };
  query<Result, Variables>(operation: Operation<Result, Variables>, variables: Variables): Promise<Result>;
  /** Returns the payload's `value`, or throws its first refusal as a `Problem`. */
  mutate<Result extends Payload, MutationInput>(
    operation: Operation<{ result: Result }, { input: MutationInput }>,
    input: NoInfer<MutationInput>,
  ): Promise<NonNullable<Result["value"]>>;
}

export interface Route<Input = unknown, Answer = unknown> {
  method: "GET" | "POST" | "DELETE";
  path: string;
  summary: string;
  description: string;
  /** The field of the operation's input that `{id}` fills. */
  idField?: string;
  input?: z.ZodType<Input>;
  answer: z.ZodType<Answer>;
  /** Whether the `Idempotency-Key` header is needed. `ignored` is for routes that are safe to repeat without it. */
  idempotencyKey?: "required" | "ignored";
  isPublic?: boolean;
  run(call: Call<Input>): Promise<NoInfer<Answer>>;
}

/** Type-checks a route, and then erases its type parameters, so that all routes fit in one table. */
const route = <Input, Answer>(definition: Route<Input, Answer>): Route => definition;

/** A route that takes goods back: a refund or an exchange. */
function returnRoute(
  operation: typeof op.PosSaleRefund,
  about: Pick<Route, "path" | "summary" | "description">,
): Route {
  return route({
    ...about,
    method: "POST",
    idField: "receiptId",
    input: requests.returned,
    answer: answers.refund,
    idempotencyKey: "required",
    async run({ input, id: receiptId, idempotencyKey, till: { storeId }, mutate }) {
      const tillLines = input.lines.map((line) => ({ ...requests.toLine(line), lineId: line.id }));
      return answers.toRefund(await mutate(operation, { storeId, receiptId, tillLines, idempotencyKey }));
    },
  });
}

/** The routes, by their OpenAPI `operationId`. */
export const ROUTES: Record<string, Route> = {
  createToken: route({
    method: "POST",
    path: "/tokens",
    summary: "Sign in",
    description: "Trades a till's secret for a bearer token. Do it again when a request is answered with 401.",
    input: requests.credentials,
    answer: answers.token,
    isPublic: true,
    async run({ input, mutate }) {
      const { value, expiresAt } = await mutate(op.PosSignIn, input);
      return { token: value, expiresAt };
    },
  }),
  createQuote: route({
    method: "POST",
    path: "/quotes",
    summary: "Price a basket",
    description: "Says what comes off each line, and why each offer does or does not apply. It changes nothing.",
    input: requests.basket,
    answer: answers.quote,
    async run({ input, till, query }) {
      const basket = { ...requests.toBasket(input, till), offerCodes: input.offerCodes };
      return answers.toQuote((await query(op.PosBasketQuote, { input: basket })).basketQuote);
    },
  }),
  createHold: route({
    method: "POST",
    path: "/holds",
    summary: "Hold a basket",
    description: "Keeps its prices, offers and credit for this till while the shopper pays. Held offers do not expire.",
    input: requests.basketToHold,
    answer: answers.hold,
    idempotencyKey: "required",
    async run({ input, till, idempotencyKey, mutate }) {
      const { offerCodes, seconds } = input;
      const { id, expiresAt, quote } = await mutate(op.PosHold, {
        ...requests.toBasket(input, till),
        offerCodes,
        seconds,
        idempotencyKey,
      });
      return { holdId: id, expiresAt, ...answers.toQuote(quote) };
    },
  }),
  releaseHold: route({
    method: "DELETE",
    path: "/holds/{id}",
    summary: "Release a hold",
    description: "For a payment that failed. Doing it again changes nothing.",
    idField: "holdId",
    answer: answers.released,
    idempotencyKey: "ignored",
    run: ({ id: holdId, mutate }) => mutate(op.PosRelease, { holdId }).then(() => ({ holdId })),
  }),
  createSale: route({
    method: "POST",
    path: "/sales",
    summary: "Record a sale",
    description:
      "Prices the basket, redeems its offers and takes its credit, all or nothing. It needs no quote or hold. A code in `offerCodes` that cannot be used refuses it.",
    input: requests.basketToSell,
    answer: answers.sale,
    idempotencyKey: "required",
    async run({ input, till, idempotencyKey, mutate }) {
      const { offerCodes, holdId, reference, paymentReference } = input;
      const basket = requests.toBasket(input, till);
      return answers.toSale(
        await mutate(op.PosSettle, { ...basket, offerCodes, holdId, reference, paymentReference, idempotencyKey }),
      );
    },
  }),
  createLateSale: route({
    method: "POST",
    path: "/late-sales",
    summary: "Report a sale that was made offline",
    description:
      "Records it as it was charged. Give the key of any `POST /sales` that was tried for it: one that got through is not recorded again, and is voided if its amounts were others.",
    input: requests.lateSale,
    answer: answers.sale,
    idempotencyKey: "required",
    async run({ input, till, idempotencyKey, mutate }) {
      const { at, holdId, reference, paymentReference } = input;
      const reportedOffers = input.offers?.map(({ code, amount }) => ({
        code,
        discount: requests.moneyIn(till.currency, amount),
      }));
      // Null means "as in the hold". Without a hold, missing offers or credit mean that there were none.
      const offers = reportedOffers ?? (holdId ? null : []);
      const basket = requests.toBasket({ ...input, credit: input.credit ?? (holdId ? null : 0) }, till);
      return answers.toSale(
        await mutate(op.PosReport, { ...basket, at, offers, holdId, reference, paymentReference, idempotencyKey }),
      );
    },
  }),
  findSales: route({
    method: "GET",
    path: "/sales",
    summary: "Find sales",
    description: "By the till's own reference. Tills use a number again, so there may be several.",
    input: requests.search,
    answer: answers.sales,
    async run({ input: { reference, after, store }, till, query }) {
      const storeId = store === "all" ? null : (store ?? (till.storeId || null));
      const { nodes, pageInfo } = (await query(op.PosReceipts, { reference, storeId, after })).receipts;
      return { sales: nodes.map(answers.toSale), next: (pageInfo.hasNextPage && pageInfo.endCursor) || null };
    },
  }),
  getSale: route({
    method: "GET",
    path: "/sales/{id}",
    summary: "Read a sale",
    description: "A sale of any store, as it now stands.",
    answer: answers.sale,
    async run({ id, query }) {
      const { receipt } = await query(op.PosReceipt, { id });
      if (!receipt) throw new Problem("NOT_FOUND", "There is no such receipt.", [], 404);
      return answers.toSale(receipt);
    },
  }),
  voidSale: route({
    method: "POST",
    path: "/sales/{id}/void",
    summary: "Void a sale",
    description:
      "Undoes a whole sale of today, and gives the shopper their offers and credit back. The till pays back `due`. Doing it again changes nothing.",
    idField: "receiptId",
    answer: answers.sale,
    idempotencyKey: "ignored",
    run: async ({ id: receiptId, mutate }) => answers.toSale(await mutate(op.PosVoid, { receiptId })),
  }),
  createRefund: returnRoute(op.PosSaleRefund, {
    path: "/sales/{id}/refunds",
    summary: "Refund lines",
    description: "Takes goods back, by the piece or by weight, in any store of the sale's currency.",
  }),
  createExchange: returnRoute(op.PosExchange, {
    path: "/sales/{id}/exchanges",
    summary: "Exchange lines",
    description: "Swaps goods for the same again. No money moves, and the new ones keep the price that was paid.",
  }),
};
