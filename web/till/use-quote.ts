import { CombinedGraphQLErrors } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import { useEffect, useEffectEvent, useState } from "react";
import { BASKET_LIMITS } from "../../domain/pricing/input.ts";
import { BasketQuoteDocument, type BasketQuoteInput, type QuoteFragment } from "../../generated/operations/web.ts";
import { type Basket, withCode, withCodes, withLine, withLineChanged, withoutLine } from "./basket.ts";
import { REQUEST_TIMEOUT_MS } from "./request-timeout.ts";
import type { EditBasket } from "./use-basket.ts";

const RETRY_AFTER_MS = 2000;

export interface QuoteState {
  /** The latest quote. Unless `isCurrent` is true, the basket has changed since. */
  quote: QuoteFragment | undefined;
  isCurrent: boolean;
  /** Why there is no current quote. The request is retried until it succeeds. */
  error: unknown;
  refresh(): void;
}

type Correction = (basket: Basket) => Basket;

/**
 * Quotes the basket after each change. A problem with one line or one code is recorded in the basket, which is then
 * quoted again without that line or code.
 */
export function useQuote(input: BasketQuoteInput | null, edit: EditBasket): QuoteState {
  const apollo = useApolloClient();
  const inputJson = input && JSON.stringify(input);
  const [state, setState] = useState<{ of?: string; quote?: QuoteFragment; error?: unknown }>({});
  const [refreshCount, setRefreshCount] = useState(0);
  const applyCorrection = useEffectEvent(edit);

  useEffect(() => {
    if (!inputJson) return setState({});
    const of = inputJson;
    const sentInput = JSON.parse(of) as BasketQuoteInput;
    let isStale = false;
    let retry: ReturnType<typeof setTimeout> | undefined;
    async function fetchQuote(): Promise<void> {
      const context = { fetchOptions: { signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) } };
      try {
        const { data } = await apollo.query({
          query: BasketQuoteDocument,
          variables: { input: sentInput },
          fetchPolicy: "no-cache",
          context,
        });
        if (isStale) return;
        const correction = correctionForUnknownOffer(data?.basketQuote, sentInput);
        if (correction) applyCorrection(correction);
        else setState({ of, quote: data?.basketQuote });
      } catch (error) {
        if (isStale) return;
        const correction = correctionForRefusal(error, sentInput);
        if (correction) return applyCorrection(correction);
        setState((before) => ({ ...before, error }));
        retry = setTimeout(fetchQuote, RETRY_AFTER_MS);
      }
    }
    void fetchQuote();
    return () => {
      isStale = true;
      clearTimeout(retry);
    };
  }, [apollo, inputJson, refreshCount]);

  const isCurrent = inputJson !== null && state.of === inputJson;
  return {
    quote: inputJson ? state.quote : undefined,
    isCurrent,
    error: isCurrent ? undefined : state.error,
    refresh: () => setRefreshCount((before) => before + 1),
  };
}

/**
 * A code that is neither a product nor an offer may be an unknown item. It goes back into the basket as a line, for the
 * cashier to price or remove.
 */
function correctionForUnknownOffer(
  quote: QuoteFragment | undefined,
  { offerCodes }: BasketQuoteInput,
): Correction | undefined {
  // The quote lists the entered codes first, in the same order.
  const barcode = offerCodes?.find((_, index) => quote?.offers[index]?.verdict === "UNKNOWN_CODE");
  if (!barcode) return undefined;
  return (basket) => {
    const others = basket.codes.offerCodes.filter((code) => code !== barcode);
    if (others.length === basket.codes.offerCodes.length) return basket;
    return withLine(withCodes(basket, { offerCodes: others }), { barcode });
  };
}

/** Returns the change to the basket that resolves a refused quote, or undefined if no line or code is at fault. */
function correctionForRefusal(error: unknown, { tillLines }: BasketQuoteInput): Correction | undefined {
  const [refusal] = CombinedGraphQLErrors.is(error) ? error.errors : [];
  const [name, index] = (refusal?.extensions?.field as string[] | undefined) ?? [];
  const problem = refusal?.message.replace(/^tillLines\.\d+\.(\w+)\S*:/, "The $1");
  if (name === "shopperCode")
    return (basket) => ({ ...withCodes(basket, { shopperCode: undefined }), codeProblem: problem });
  const id = name === "tillLines" && tillLines?.[Number(index ?? BASKET_LIMITS.lines)]?.lineId;
  if (!id) return undefined;
  const tooMany = `A basket has at most ${BASKET_LIMITS.lines.toLocaleString()} lines. Remove this one, and sell it next.`;
  return (basket) => {
    const { maybeCode, barcode = "" } = basket.lines.find((line) => line.id === id) ?? {};
    if (maybeCode && refusal?.extensions?.code !== "PRODUCT_NOT_PRICED")
      return withCode(withoutLine(basket, id), barcode);
    return withLineChanged(basket, id, { problem: index === undefined ? tooMany : problem });
  };
}
