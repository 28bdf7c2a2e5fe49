// A return is stored in the browser from before it is sent until the cashier has paid it out. So after a lost response
// or a reload, it is neither repeated nor forgotten.
import { useState } from "react";
import {
  SaleExchangeDocument,
  type SaleFragment,
  SaleRefundDocument,
  SaleVoidDocument,
} from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { RefusalError, useAction } from "../api/use-action.ts";
import { Stored, useStored } from "../ui/stored.ts";
import { REQUEST_TIMEOUT_MS } from "./request-timeout.ts";

type ReturnRequest =
  | { action: "void" }
  | { action: "refund" | "exchange"; lineId: string; name: string; quantity: string; idempotencyKey: string };

/** What the cashier still has to give or tell the shopper. Amounts are in minor units. */
interface Owed {
  money: number;
  credit: number;
  notes: string[];
}

interface OpenReturn {
  unanswered?: ReturnRequest;
  owed?: Owed;
}

export interface ReturnState extends OpenReturn {
  send(request: ReturnRequest): Promise<void>;
  /** Call this when the cashier has given the shopper what was owed. */
  finish(): void;
}

const BY_RECEIPT = new Stored<Record<string, OpenReturn>>("till.returns", {});

/** The ids of the receipts that have an unfinished return. */
export function useOpenReturns(): string[] {
  return Object.keys(useStored(BY_RECEIPT));
}

export function useReturn({ id: receiptId, due, credit }: SaleFragment): ReturnState {
  const storeId = useViewer().store?.id ?? "";
  const actions = {
    refund: useAction(SaleRefundDocument, REQUEST_TIMEOUT_MS),
    exchange: useAction(SaleExchangeDocument, REQUEST_TIMEOUT_MS),
    void: useAction(SaleVoidDocument, REQUEST_TIMEOUT_MS),
  };
  // During the first attempt, the form shows the progress, so the warning about a lost response stays hidden.
  const [isFirstTry, setFirstTry] = useState(false);
  const { unanswered, owed } = useStored(BY_RECEIPT)[receiptId] ?? {};

  function edit(change: (open: OpenReturn) => OpenReturn): void {
    const { [receiptId]: before = {}, ...others } = BY_RECEIPT.get();
    const open = change(before);
    BY_RECEIPT.set(open.unanswered || open.owed ? { ...others, [receiptId]: open } : others);
  }

  async function recordReturn(request: ReturnRequest): Promise<Owed> {
    if (request.action === "void") {
      await actions.void({ input: { receiptId } });
      return { money: due.minor, credit: credit.minor, notes: [] };
    }
    const { action, lineId, name, quantity, idempotencyKey } = request;
    const input = { storeId, receiptId, tillLines: [{ lineId, quantity }], idempotencyKey };
    const { refund } = await actions[action]({ input });
    const notes = [];
    if (action === "exchange") notes.push(`Hand over ${quantity} × ${name}, at the price that was paid.`);
    if (refund?.lines.some(({ total }) => total.minor < 0))
      notes.push("After this return, the rest of the sale no longer qualifies for an offer.");
    return { money: refund?.amount.minor ?? 0, credit: refund?.credit.minor ?? 0, notes };
  }

  async function send(request: ReturnRequest): Promise<void> {
    const unansweredRequest = BY_RECEIPT.get()[receiptId]?.unanswered;
    if (unansweredRequest && JSON.stringify(unansweredRequest) !== JSON.stringify(request))
      throw new RefusalError({ message: "The last return is still being recorded. Try again in a moment." });
    setFirstTry(!unansweredRequest);
    edit((open) => ({ ...open, unanswered: request }));
    try {
      const newlyOwed = await recordReturn(request);
      // Another tab may have received the response first, and already added what is owed.
      edit((open) => (open.unanswered ? { owed: addOwed(open.owed, newlyOwed) } : open));
    } catch (error) {
      if (error instanceof RefusalError) edit((open) => ({ owed: open.owed }));
      throw error;
    } finally {
      setFirstTry(false);
    }
  }

  return {
    unanswered: isFirstTry ? undefined : unanswered,
    owed,
    send,
    finish: () => edit((open) => ({ unanswered: open.unanswered })),
  };
}

function addOwed(before: Owed | undefined, { money, credit, notes }: Owed): Owed {
  return {
    money: (before?.money ?? 0) + money,
    credit: (before?.credit ?? 0) + credit,
    notes: [...(before?.notes ?? []), ...notes],
  };
}
