import { Headset } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LeaseOverrideDocument, SupervisedLeasesDocument } from "../../generated/operations/web.ts";
import { MINUTE } from "../../platform/runtime/clock.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Form, TextAreaField } from "../ui/form.tsx";
import { formatEnum, formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";
import { useNow } from "../ui/use-now.ts";
import { Customer } from "./customer.tsx";

export function Supervision({ campaignId }: { campaignId: string }): ReactNode {
  return (
    <Page
      title="Supervise"
      lead="Calls from the last day. An override shows a customer's details for five minutes, and alerts the retailer."
    >
      <ListTable
        caption="Recent calls"
        list={useList(SupervisedLeasesDocument, { campaignId })}
        keyOf={({ id }) => id}
        empty={<Empty icon={Headset} title="No calls yet" />}
        columns={{
          Started: ({ leasedAt }) => formatTime(leasedAt),
          "Call agent": ({ agent: callAgent }) => callAgent,
          Stage: ({ stage }) => stage,
          Outcome: ({ outcome }) => (outcome ? formatEnum(outcome) : "In progress"),
          Actions: ({ id }) => (
            <Dialog title="Override" variant="small">
              {() => <Override leaseId={id} />}
            </Dialog>
          ),
        }}
      />
    </Page>
  );
}

function Override({ leaseId }: { leaseId: string }): ReactNode {
  const override = useAction(LeaseOverrideDocument);
  const [until, setUntil] = useState(0);
  if (useNow() < until) return <Customer leaseId={leaseId} />;
  return (
    <Form
      submit="Show the customer"
      onSubmit={(values) =>
        override({ input: { leaseId, reason: values.text("reason") } }).then(() => setUntil(Date.now() + 5 * MINUTE))
      }
    >
      <TextAreaField name="reason" label="Reason" hint="The retailer sees this reason." required />
    </Form>
  );
}
