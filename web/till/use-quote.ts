import { CombinedGraphQLErrors } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import { useEffect, useEffectEvent, useState } from "react";
import { BASKET_LIMITS } from "../../domain/pricing/input.ts";
import { BasketQuoteDocument, type BasketQuoteInput, type QuoteFragment } from "../../generated/operations/web.ts";
import { type Basket, withCode, withCodes, withLine, withLineChanged, withoutLine } from "./basket.ts";
import { DEADLINE_MS } from "./deadline.ts";
import type { EditBasket } from "./use-basket.ts";

const RETRY_AFTER_MS = 2000;

export interface QuoteState {
  /** The latest, which may be of the basket as it was a moment ago. */
  quote: QuoteFragment | undefined;
  isCurrent: boolean;
  /** Why there is no current one. It is asked for again until there is. */
  error: unknown;
  refresh(): void;
}

type Correction = (basket: Basket) => Basket;

/** Prices the basket after each change. What is wrong with one line or one code is noted in the basket, which is then priced without it. */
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
      const context = { fetchOptions: { signal: AbortSignal.timeout(DEADLINE_MS) } };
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

/** What is neither a product nor an offer may be an unknown item, and so waits for the cashier. */
function correctionForUnknownOffer(
  quote: QuoteFragment | undefined,
  { offerCodes }: BasketQuoteInput,
): Correction | undefined {
  // The quote has the typed codes first.
  const barcode = offerCodes?.find((_, index) => quote?.offers[index]?.verdict === "UNKNOWN_CODE");
  if (!barcode) return undefined;
  return (basket) => {
    const others = basket.codes.offerCodes.filter((code) => code !== barcode);
    if (others.length === basket.codes.offerCodes.length) return basket;
    return withLine(withCodes(basket, { offerCodes: others }), { barcode });
  };
}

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
