import { randomUUID } from "node:crypto";
import type { ApolloServerPlugin } from "@apollo/server";
import { getArgumentValues, getVariableValues } from "graphql";
import { collectFields } from "graphql/execution/collectFields.js";
import type { Logger } from "pino";
import { z } from "zod";
import { readScan } from "../domain/barcodes/scan.ts";
import { type ExchangeInput, ExchangesRecord } from "../generated/operations/gateway.ts";
import type { Clock } from "../platform/runtime/clock.ts";
import { repeat, type Stoppable } from "../platform/runtime/tasks.ts";
import { ask } from "../platform/transport/ask.ts";
import type { RequestContext, Subgraph } from "../platform/transport/subgraph.ts";
import { errorCodeIn, type FinishedRequest } from "./observer.ts";
import { CURSOR_VARIABLE, fragmentsOf } from "./subscriptions/plan.ts";

const SEND_EVERY_MS = 250;
const BATCH_SIZE = 1000;
/**
 * The most entries that are queued while the store subgraph is unavailable. Later entries are dropped, because shopping
 * matters more than its log.
 */
const MAX_QUEUED = 50_000;
const MAX_OPERATION_LENGTH = 200;

/**
 * An Apollo plugin that records each request of a shopper and each event pushed to them. The store subgraph files the
 * entries under the visit. An entry has field names from the schema, an error code and a barcode, and nothing else that
 * the client sent or received.
 */
export class VisitLog implements ApolloServerPlugin<RequestContext>, Stoppable {
  readonly #store: Subgraph;
  readonly #clock: Clock;
  readonly #sender: Stoppable;
  readonly #queue: ExchangeInput[] = [];

  constructor(store: Subgraph, clock: Clock, log: Logger) {
    this.#store = store;
    this.#clock = clock;
    this.#sender = repeat("Recording visits", SEND_EVERY_MS, log, () => this.#send());
  }

  async requestDidStart({
    contextValue: { caller },
  }: {
    contextValue: RequestContext;
  }): Promise<{ willSendResponse(finished: FinishedRequest): Promise<void> } | undefined> {
    if (caller.kind !== "SHOPPER") return undefined;
    const at = this.#clock();
    return {
      willSendResponse: async (finished) => {
        if (this.#queue.length >= MAX_QUEUED) return;
        const timing = { at: at.toISOString(), durationMs: Math.max(this.#clock().getTime() - at.getTime(), 0) };
        const pushed = CURSOR_VARIABLE in (finished.request.variables ?? {});
        this.#queue.push({
          id: randomUUID(),
          shopperId: caller.id,
          ...timing,
          pushed,
          ...describeOperation(finished),
          errorCode: errorCodeIn(finished),
        });
      },
    };
  }

  async stop(): Promise<void> {
    await this.#sender.stop();
    await this.#send().catch(() => undefined);
  }

  async #send(): Promise<void> {
    while (this.#queue.length > 0) {
      const exchanges = this.#queue.slice(0, BATCH_SIZE);
      await ask(this.#store, ExchangesRecord, { exchanges });
      this.#queue.splice(0, exchanges.length);
    }
  }
}

const argumentsWithBarcode = z.union([
  z.object({ barcode: z.string() }),
  z.object({ input: z.object({ barcode: z.string() }) }).transform(({ input }) => input),
]);

/** Names the operation by its root fields, because an alias or an operation name could hold any text. */
function describeOperation({
  schema,
  document,
  operation,
  request,
}: FinishedRequest): Pick<ExchangeInput, "operation" | "gtin"> {
  const root = operation && schema.getRootType(operation.operation);
  const { coerced } = getVariableValues(schema, operation?.variableDefinitions ?? [], request.variables ?? {});
  if (!document || !operation || !root || !coerced) return { operation: "(not understood)" };

  const nodes = [
    ...collectFields(schema, fragmentsOf(document), coerced, root, operation.selectionSet).values(),
  ].flat();
  const names = [...new Set(nodes.map((node) => node.name.value))].join(" ").slice(0, MAX_OPERATION_LENGTH);
  try {
    const [node] = nodes;
    const field = node && root.getFields()[node.name.value];
    const barcode = field && argumentsWithBarcode.safeParse(getArgumentValues(field, node, coerced)).data?.barcode;
    return { operation: names, gtin: barcode ? readScan(barcode).readings[0].gtin : null };
  } catch {
    return { operation: names };
  }
}
