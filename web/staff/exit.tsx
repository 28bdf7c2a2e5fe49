import { type ReactNode, useState } from "react";
import { ExitCheckDocument, type ExitCheckMutation } from "../../generated/operations/web.ts";
import { useAction, useTask } from "../api/use-action.ts";
import { formatMoney, formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Scanner } from "../ui/scanner.tsx";
import { Badge, ErrorNotice } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";

export function Exit(): ReactNode {
  const check = useAction(ExitCheckDocument);
  const { run, error } = useTask();
  const [receipt, setReceipt] = useState<ExitCheckMutation["result"]["receipt"]>();

  function scan(signedReceipt: string): void {
    setReceipt(null);
    void run(async () => setReceipt((await check({ input: { signedReceipt } })).receipt));
  }

  return (
    <Page title="Exit check" lead="For shoppers who paid on their phone. Each receipt is accepted only once.">
      <Scanner label="Scan the signed receipt" onScan={scan} />
      <ErrorNotice error={error} />
      <div role="status" className="stack">
        {receipt && (
          <>
            <p>
              <Badge tone="good">
                Paid {formatMoney({ ...receipt.total, minor: receipt.total.minor - receipt.refunded.minor })},{" "}
                {formatTime(receipt.at)}
              </Badge>
            </p>
            <Table
              caption="Paid items"
              rows={receipt.lines.filter(({ quantity, returned }) => returned < quantity)}
              keyOf={({ product }) => product.gtin}
              columns={{
                Product: ({ product }) => <strong>{product.name}</strong>,
                Quantity: ({ quantity, returned }) => quantity - returned,
              }}
            />
          </>
        )}
      </div>
    </Page>
  );
}
