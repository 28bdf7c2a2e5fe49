import { Landmark } from "lucide-react";
import type { ReactNode } from "react";
import { PaymentsDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { formatEnum, formatMoney, formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty } from "../ui/states.tsx";
import { ListTable, MoneyFigure } from "../ui/table.tsx";

export function Payments(): ReactNode {
  return (
    <Page
      title="Payments"
      lead="Baskets paid on the phone. What the bank has not answered is asked again until it has."
    >
      <ListTable
        caption="Payments"
        list={useList(PaymentsDocument, {})}
        keyOf={({ id }) => id}
        empty={<Empty icon={Landmark} title="No payments by phone yet" />}
        columns={{
          When: ({ openedAt }) => formatTime(openedAt),
          Store: ({ store }) => store.name,
          Amount: ({ amount }) => <MoneyFigure {...amount} />,
          State: ({ state }) => (
            <Badge tone={state === "PAID" ? "good" : state === "PENDING" ? "warn" : undefined}>
              {formatEnum(state)}
            </Badge>
          ),
          Note: ({ declineReason, refundsOutstanding: owed }) =>
            declineReason ?? (owed.minor > 0 && `The bank has not confirmed refunds of ${formatMoney(owed)}.`),
          Id: ({ id }) => <code>{id}</code>,
        }}
      />
    </Page>
  );
}
