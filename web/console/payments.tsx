import { Landmark } from "lucide-react";
import type { ReactNode } from "react";
import { type PaymentState, PaymentsDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { formatEnum, formatMoney, formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty, type Tone } from "../ui/states.tsx";
import { ListTable, MoneyFigure } from "../ui/table.tsx";

const STATE_TONES: Partial<Record<PaymentState, Tone>> = { PAID: "good", PENDING: "warn" };

export function Payments(): ReactNode {
  return (
    <Page title="Payments" lead="Payments made in the shop app. Pending payments are retried until the bank responds.">
      <ListTable
        caption="Payments"
        list={useList(PaymentsDocument, {})}
        keyOf={({ id }) => id}
        empty={<Empty icon={Landmark} title="No payments by phone yet" />}
        columns={{
          Time: ({ openedAt }) => formatTime(openedAt),
          Store: ({ store }) => store.name,
          Amount: ({ amount }) => <MoneyFigure {...amount} />,
          Status: ({ state }) => <Badge tone={STATE_TONES[state]}>{formatEnum(state)}</Badge>,
          Note: ({ declineReason, refundsOutstanding: owed }) =>
            declineReason ?? (owed.minor > 0 && `The bank has not confirmed refunds of ${formatMoney(owed)}.`),
          ID: ({ id }) => <code>{id}</code>,
        }}
      />
    </Page>
  );
}
