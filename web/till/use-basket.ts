import { useApolloClient } from "@apollo/client/react";
import { useRef, useState } from "react";
import { BasketQuoteDocument, type BasketQuoteInput, type QuoteFragment } from "../../generated/operations/web.ts";

type Contents = { lines: BasketQuoteInput["lines"]; offerCodes: string[]; shopperCode?: string };

export interface Basket {
  /** With only the codes that apply, as a hold and a settlement need it. */
  input: BasketQuoteInput;
  quote: QuoteFragment | undefined;
  /** Why the last change was not made. */
  error: unknown;
  scan(code: string): void;
  removeOne(barcode: string): void;
  clear(): void;
}

const EMPTY: Contents = { lines: [], offerCodes: [] };

/** A basket that is quoted after each change. A scanner is faster than the server, so changes wait their turn. */
export function useBasket(storeId: string): Basket {
  const apollo = useApolloClient();
  const [state, setState] = useState<{ contents: Contents; quote?: QuoteFragment; error?: unknown }>({
    contents: EMPTY,
  });
  const queue = useRef(Promise.resolve(EMPTY));

  function change(edit: (contents: Contents) => Contents): void {
    queue.current = queue.current.then(async (before) => {
      try {
        const contents = edit(before);
        const variables = { input: { storeId, ...contents } };
        const quote =
          contents.lines.length > 0
            ? (await apollo.query({ query: BasketQuoteDocument, variables, fetchPolicy: "no-cache" })).data?.basketQuote
            : undefined;
        const lines = quote?.lines.map(({ barcode, quantity }) => ({ barcode, quantity })) ?? [];
        const settled = {
          ...contents,
          lines,
          offerCodes:
            quote?.offers.slice(0, new Set(contents.offerCodes).size).map(({ code }) => code) ?? contents.offerCodes,
        };
        setState({ contents: settled, quote });
        return settled;
      } catch (error) {
        setState((shown) => ({ ...shown, error }));
        return before;
      }
    });
  }

  const { contents, quote, error } = state;
  const applies = (code: string): boolean =>
    quote?.offers.some((offer) => offer.code === code && offer.verdict === "APPLIED") ?? false;
  return {
    input: { storeId, ...contents, offerCodes: contents.offerCodes.filter(applies) },
    quote,
    error,
    scan: (code) => change((before) => withScanned(before, code)),
    removeOne: (barcode) =>
      change((before) => ({
        ...before,
        lines: before.lines
          .map((line) => ({ ...line, quantity: line.quantity - Number(line.barcode === barcode) }))
          .filter(({ quantity }) => quantity > 0),
      })),
    clear: () => change(() => EMPTY),
  };
}

/** A shopper's code and an offer's have 20 characters, and only the first begins with U. `3*` before a barcode is a quantity. */
function withScanned(contents: Contents, typed: string): Contents {
  const code = typed.replace(/^\]C0|[\s-]/g, "").toUpperCase();
  if (/^U\w{19}$/.test(code)) return { ...contents, shopperCode: code };
  if (/^(?!01\d{18})\w{20}$/.test(code))
    return { ...contents, offerCodes: [...new Set([...contents.offerCodes, code])] };
  const [, quantity = "1", barcode = typed] = /^(\d{1,4})\*(.+)$/.exec(typed) ?? [];
  return { ...contents, lines: [...contents.lines, { barcode, quantity: Number(quantity) }] };
}
