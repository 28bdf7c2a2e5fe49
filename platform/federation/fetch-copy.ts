import { assertObjectType, parse } from "graphql";
import { SECOND } from "../runtime/clock.ts";
import { CallFailed, CallRefused, type Outbound } from "../transport/outbound.ts";
import { entitiesIn, parseGraphqlAnswer } from "./answer.ts";
import { AnswerReader } from "./answer-reader.ts";
import { planCopy } from "./copy-plan.ts";
import type { OutsideSchema } from "./outside-schema.ts";

/** So many products of the largest size still fit into one answer. */
export const PRODUCTS_IN_A_CALL = 50;
const MAX_BYTES_OF_A_PRODUCT = 32_000;
const LIMITS = { deadline: 5 * SECOND, maxBytes: 2 ** 21 };
const MAX_VALUES = 100_000;

export interface CopiedBatch {
  /** The products that the server knows. `fields` is JSON. */
  products: { gtin: string; fields: string }[];
  /** Why some values are missing, if they are. */
  problem?: string;
}

/**
 * Returns a function that asks a partner's server for all its fields on some products. That function throws `CallFailed`
 * if the server is down or slow, or if its answer does not fit the schema.
 */
export function copyFetcher(
  outside: OutsideSchema,
  outbound: Outbound,
  url: string,
): (gtins: readonly string[], stopping: AbortSignal) => Promise<CopiedBatch> {
  const { query = "" } = planCopy(outside);
  const document = parse(query, { noLocation: true });
  const { schema } = outside;
  const product = assertObjectType(schema.getType("Product"));

  return async (gtins, stopping) => {
    const variables = { representations: gtins.map((gtin) => ({ __typename: "Product", gtin })) };
    const answer = parseGraphqlAnswer(
      await outbound
        .post(url, JSON.stringify({ query, variables }), {}, { ...LIMITS, stopping })
        .catch(withServersReason),
    );
    const [error] = answer.errors ?? [];
    const batch: CopiedBatch = { products: [], problem: error && `An error: ${error.message}` };
    if (!answer.data) throw new CallFailed(batch.problem);

    const reader = new AnswerReader(schema, document, variables, { maxValues: MAX_VALUES });
    const entitiesField = reader.rootSelections(assertObjectType(schema.getQueryType())).get("_entities") ?? [];
    const selections = reader.selectionsIn(entitiesField, product);
    // Entities are matched to products by position, so a server cannot write to a product that it was not asked about.
    for (const [index, entity] of entitiesIn(answer, gtins.length).entries()) {
      if (!entity) continue;
      const gtin = gtins[index] ?? "";
      const fields = JSON.stringify(reader.readObject(product, selections, entity, []));
      if (Buffer.byteLength(fields) <= MAX_BYTES_OF_A_PRODUCT) batch.products.push({ gtin, fields });
      else batch.problem = `The fields of product ${gtin} have over ${MAX_BYTES_OF_A_PRODUCT} bytes`;
    }
    return batch;
  };
}

/** A server that no longer has an approved field answers with status 400, and names that field in the body. */
function withServersReason(error: unknown): never {
  if (!(error instanceof CallRefused)) throw error;
  let reason: string | undefined;
  try {
    reason = parseGraphqlAnswer(error.body).errors?.[0]?.message;
  } catch {
    // The body is not GraphQL, so the status is all there is to say.
  }
  throw reason ? new CallFailed(`${error.message}: ${reason}`) : error;
}
