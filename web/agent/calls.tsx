import { useQuery } from "@apollo/client/react";
import { FlaskConical, Headset } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import { Link } from "wouter";
import {
  AssignedWorkDocument,
  CurrentLeaseDocument,
  type CurrentLeaseQuery,
  LeaseAdvanceDocument,
  LeaseEndDocument,
  type LeaseOutcome,
  LeaseTakeDocument,
} from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Field, Form } from "../ui/form.tsx";
import { formatMinutes } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { Stored, useStored } from "../ui/stored.ts";
import { LoadedList } from "../ui/table.tsx";
import { useNow } from "../ui/use-now.ts";
import { Customer } from "./customer.tsx";

type Lease = NonNullable<CurrentLeaseQuery["currentLease"]>;
type Refresh = { refresh(): Promise<unknown> };
type Finish = { finish(): Promise<void> };

/** Frequent enough for the call agent to greet the customer by name when the dialler connects. */
const CHECK_EVERY_MS = 500;

/** For this long after a lease expires, the server still accepts the outcome "Do not call again". */
const GRACE_MS = 3_600_000;

/** The call that the call agent has not ended yet. It is kept when the server ends the lease, and across a reload. */
const UNFINISHED_CALL = new Stored<{ agentId: string; leaseId: string; expiresAt: string } | null>("agent.call", null);

const OUTCOMES_WITHOUT_SALE: [LeaseOutcome, string][] = [
  ["NO_ANSWER", "No answer"],
  ["CALL_BACK", "Call back later"],
  ["DECLINED", "Not interested"],
  ["DO_NOT_CALL", "Do not call again"],
];

export function Calls(): ReactNode {
  const current = useQuery(CurrentLeaseDocument, {
    fetchPolicy: "no-cache",
    pollInterval: CHECK_EVERY_MS,
    notifyOnNetworkStatusChange: false,
  });
  const refresh = (): Promise<unknown> => current.refetch();
  const agentId = useViewer().id;
  const { id: leaseId, expiresAt } = current.data?.currentLease ?? {};
  useEffect(() => {
    if (agentId && leaseId && expiresAt) UNFINISHED_CALL.set({ agentId, leaseId, expiresAt });
  }, [agentId, leaseId, expiresAt]);
  const finish = (): Promise<void> => refresh().then(() => UNFINISHED_CALL.set(null));
  return (
    <Loaded query={current}>
      {({ currentLease }) =>
        currentLease ? (
          <Call lease={currentLease} refresh={refresh} finish={finish} />
        ) : (
          <Campaigns refresh={refresh}>
            <InterruptedCallNotice finish={finish} />
          </Campaigns>
        )
      }
    </Loaded>
  );
}

function InterruptedCallNotice({ finish }: Finish): ReactNode {
  const end = useAction(LeaseEndDocument);
  const call = useStored(UNFINISHED_CALL);
  const viewer = useViewer();
  const now = useNow();
  if (!call || call.agentId !== viewer.id || now > Date.parse(call.expiresAt) + GRACE_MS) return null;
  const { leaseId } = call;
  return (
    <div className="notice" role="status">
      Your last call was closed automatically. If the customer wants no more calls, you can still record that.
      <ActionButton variant="small" run={() => end({ input: { leaseId, outcome: "DO_NOT_CALL" } }).then(finish)}>
        Do not call again
      </ActionButton>
      <ActionButton variant="small quiet" run={finish}>
        Dismiss
      </ActionButton>
    </div>
  );
}

function Campaigns({ refresh, children }: Refresh & { children: ReactNode }): ReactNode {
  const campaigns = useList(AssignedWorkDocument, {}, { allPages: true });
  const take = useAction(LeaseTakeDocument);
  return (
    <Page title="Calls" lead="The retailer chooses each customer, and the dialler calls them.">
      {children}
      <LoadedList
        list={{ ...campaigns, data: campaigns.data?.filter(({ open }) => open) }}
        empty={
          <Empty icon={Headset} title="No campaign is assigned to you">
            Your employer assigns campaigns.
          </Empty>
        }
      >
        {(rows) =>
          rows.map(({ id: campaignId, name, script, supervising }) => (
            <article key={campaignId} className="card stack" aria-label={name}>
              <h2>{name}</h2>
              {script && <p className="muted">{script}</p>}
              <div className="row">
                <ActionButton variant="primary" run={() => take({ input: { campaignId } }).then(refresh)}>
                  Next customer
                </ActionButton>
                {supervising && (
                  <Link href={`/supervise/${campaignId}`} className="button">
                    Supervise
                  </Link>
                )}
              </div>
            </article>
          ))
        }
      </LoadedList>
    </Page>
  );
}

function Call({ lease, refresh, finish }: Refresh & Finish & { lease: Lease }): ReactNode {
  const { id: leaseId, stage, expiresAt, campaign } = lease;
  const advance = useAction(LeaseAdvanceDocument);
  const end = useAction(LeaseEndDocument);
  const next = campaign.stages[campaign.stages.findIndex(({ name }) => name === stage) + 1];
  return (
    <Page
      title={campaign.name}
      lead={`You have access to this customer for another ${formatMinutes(Date.parse(expiresAt) - useNow())}.`}
    >
      {campaign.diallerSimulated && (
        <p className="notice">
          <FlaskConical size={18} /> Dialler simulator: nobody is really called, and it always reports a connection.
        </p>
      )}
      <ol className="steps" aria-label="Stages">
        {campaign.stages.map(({ name }) => (
          <li key={name} aria-current={name === stage ? "step" : undefined}>
            {name}
          </li>
        ))}
      </ol>
      <div className="columns broad">
        <section className="card stack" aria-live="polite">
          <h2>Customer</h2>
          {next?.onConnection && <p>Ringing. Only the dialler receives the phone number.</p>}
          <Customer key={leaseId + stage} leaseId={leaseId} />
        </section>
        <section className="card stack">
          <h2>Next step</h2>
          {campaign.script && <p className="muted">{campaign.script}</p>}
          {next && !next.onConnection && (
            <ActionButton variant="primary" run={() => advance({ input: { leaseId, stage: next.name } }).then(refresh)}>
              Continue to “{next.name}”
            </ActionButton>
          )}
          {!next && (
            <Form
              submit="Confirm the sale"
              onSubmit={(values) =>
                end({ input: { leaseId, outcome: "SALE", order: values.optional("order") } }).then(finish)
              }
            >
              <Field name="order" label="Order details" hint="Never write down a card number." autoComplete="off" />
            </Form>
          )}
          <div className="row">
            {OUTCOMES_WITHOUT_SALE.map(([outcome, label]) => (
              <ActionButton key={outcome} variant="small" run={() => end({ input: { leaseId, outcome } }).then(finish)}>
                {label}
              </ActionButton>
            ))}
          </div>
        </section>
      </div>
    </Page>
  );
}
