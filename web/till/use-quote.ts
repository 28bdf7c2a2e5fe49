import { CombinedGraphQLErrors } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import { useEffect, useEffectEvent, useState } from "react";
import { BasketQuoteDocument, type BasketQuoteInput, type QuoteFragment } from "../../generated/operations/web.ts";
import { type Basket, changingLine } from "./basket.ts";

const RETRY_AFTER_MS = 2000;
const GIVE_UP_AFTER_MS = 8000;

export type Edit = (change: (basket: Basket) => Basket) => void;

export interface QuoteState {
  /** The latest, which may be of the basket as it was a moment ago. */
  quote: QuoteFragment | undefined;
  isCurrent: boolean;
  /** Why there is no current one. It is asked for again until there is. */
  error: unknown;
}

/** Prices the basket after each change. A refusal of one line or of the shopper's code is noted in the basket, which is then priced without it. */
export function useQuote(input: BasketQuoteInput | null, edit: Edit): QuoteState {
  const apollo = useApolloClient();
  const wanted = input && JSON.stringify(input);
  const [state, setState] = useState<{ of?: string; quote?: QuoteFragment; error?: unknown }>({});

  const noteRefusal = useEffectEvent((error: unknown, asked: BasketQuoteInput): boolean => {
    const [refusal] = CombinedGraphQLErrors.is(error) ? error.errors : [];
    const [name, index] = (refusal?.extensions?.field as string[] | undefined) ?? [];
    const id = name === "tillLines" && asked.tillLines?.[Number(index)]?.lineId;
    const problem = refusal?.message.replace(/^tillLines\.\d+\.(\w+)\S*:/, "The $1");
    if (id) edit((basket) => changingLine(basket, id, { problem }));
    if (name === "shopperCode") edit((basket) => ({ ...basket, shopperCode: undefined, codeProblem: problem }));
    return Boolean(id) || name === "shopperCode";
  });

  useEffect(() => {
    if (!wanted) return setState({});
    const of = wanted;
    const asked = JSON.parse(of) as BasketQuoteInput;
    let isStale = false;
    let retry: ReturnType<typeof setTimeout> | undefined;
    async function ask(): Promise<void> {
      const context = { queryDeduplication: false, fetchOptions: { signal: AbortSignal.timeout(GIVE_UP_AFTER_MS) } };
      try {
        const { data } = await apollo.query({
          query: BasketQuoteDocument,
          variables: { input: asked },
          fetchPolicy: "no-cache",
          context,
        });
        if (!isStale) setState({ of, quote: data?.basketQuote });
      } catch (error) {
        if (isStale || noteRefusal(error, asked)) return;
        setState((before) => ({ ...before, error }));
        retry = setTimeout(ask, RETRY_AFTER_MS);
      }
    }
    void ask();
    return () => {
      isStale = true;
      clearTimeout(retry);
    };
  }, [apollo, wanted]);

  const isCurrent = wanted !== null && state.of === wanted;
  return { quote: wanted ? state.quote : undefined, isCurrent, error: isCurrent ? undefined : state.error };
}
