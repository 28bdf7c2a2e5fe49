import { useQuery } from "@apollo/client/react";
import { Headset } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import {
  WorkCampaignEndDocument,
  WorkCampaignsDocument,
  WorkDetailsDocument,
  WorkerSuspendDocument,
  WorkOrdersDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { useVocabulary } from "../privacy/use-vocabulary.ts";
import { Workers, WorkState } from "../privacy/work.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty, Loaded, Tiles } from "../ui/states.tsx";
import { ListTable, Table } from "../ui/table.tsx";
import { NewWork } from "./new-work.tsx";

export function OutsourcedWork(): ReactNode {
  const campaigns = useList(WorkCampaignsDocument, {});
  const { labelsOf } = useVocabulary();
  return (
    <Page
      title="Outsourced work"
      lead="Partners work on one consenting customer at a time. They never receive a customer list."
      actions={
        <Dialog title="Start outsourced work" variant="primary">
          {(close) => <NewWork done={() => campaigns.refetch().then(close)} />}
        </Dialog>
      }
    >
      <ListTable
        caption="Outsourced campaigns"
        list={campaigns}
        keyOf={({ id }) => id}
        empty={<Empty icon={Headset} title="No outsourced work yet" />}
        columns={{
          Campaign: ({ id, name }) => <Link href={`/work/${id}`}>{name}</Link>,
          Partner: ({ organization }) => organization.name,
          Purpose: ({ purpose }) => labelsOf(purpose),
          Status: (campaign) => <WorkState {...campaign} />,
        }}
      />
    </Page>
  );
}

export function WorkPage({ id }: { id: string }): ReactNode {
  const details = useQuery(WorkDetailsDocument, { variables: { id }, fetchPolicy: "no-cache" });
  const end = useAction(WorkCampaignEndDocument);
  const suspend = useAction(WorkerSuspendDocument);
  const { labelsOf } = useVocabulary();
  const refresh = (): Promise<unknown> => details.refetch();

  return (
    <Loaded query={details}>
      {({ workCampaign: campaign }) =>
        !campaign?.reconciliation ? (
          <Page title="Not found">
            <Empty icon={Headset} title="Campaign not found" />
          </Page>
        ) : (
          <Page
            title={campaign.name}
            lead={`${campaign.organization.name} · ${labelsOf(campaign.purpose)} · ${campaign.segment ?? "Every segment"}`}
            actions={
              <>
                <WorkState {...campaign} />
                {campaign.open && (
                  <ActionButton
                    variant="danger"
                    confirm="End this campaign now? Call agents lose access to customer data at once."
                    run={() => end({ input: { campaignId: id } }).then(refresh)}
                  >
                    End
                  </ActionButton>
                )}
              </>
            }
          >
            <Tiles
              figures={{
                Calls: campaign.reconciliation.calls,
                Sales: campaign.reconciliation.sales,
                "Sensitive views without a sale": campaign.reconciliation.sensitiveWithoutSale,
                Overrides: campaign.reconciliation.overrides,
              }}
            />
            <div className="columns broad">
              <section className="stack">
                <h2>Data released, according to the audit log</h2>
                <Table
                  caption="Releases"
                  rows={campaign.reconciliation.releases}
                  keyOf={({ category }) => category}
                  columns={{ Data: ({ category }) => labelsOf(category), "Number of calls": ({ calls }) => calls }}
                />
              </section>
              <section className="stack">
                <h2>Stages</h2>
                <ol className="card lines">
                  {campaign.stages.map(({ name, sensitive, views }) => (
                    <li key={name}>
                      <strong>{name}</strong> {sensitive && <Badge tone="warn">Buyers only</Badge>}
                      {views.map(({ role, data }) => (
                        <p key={role} className="small muted">
                          {labelsOf(role)}: {labelsOf(data)}
                        </p>
                      ))}
                    </li>
                  ))}
                </ol>
              </section>
            </div>
            <section className="stack">
              <h2>Call agents</h2>
              <Workers
                campaign={campaign}
                action={({ workerId, name, suspended }) => (
                  <ActionButton
                    variant="small"
                    label={`${suspended ? "Reinstate" : "Suspend"} ${name}`}
                    run={() => suspend({ input: { workerId, suspended: !suspended } }).then(refresh)}
                  >
                    {suspended ? "Reinstate" : "Suspend"}
                  </ActionButton>
                )}
              />
            </section>
            <section className="stack">
              <h2>Confirmed orders</h2>
              <Orders id={id} />
            </section>
          </Page>
        )
      }
    </Loaded>
  );
}

/** Orders are fetched only on request, because showing a customer is a release of personal data. */
function Orders({ id }: { id: string }): ReactNode {
  const [after, setAfter] = useState<string | null>();
  const query = useQuery(WorkOrdersDocument, {
    variables: { id, after },
    fetchPolicy: "no-cache",
    skip: after === undefined,
  });
  const pageButton = (label: string, cursor: string | null): ReactNode => (
    <p>
      <button type="button" className="button" onClick={() => setAfter(cursor)}>
        {label}
      </button>
    </p>
  );
  if (after === undefined) return pageButton("Show the orders", null);
  return (
    <Loaded query={query}>
      {({ workCampaign }) => {
        const { nodes = [], pageInfo } = workCampaign?.orders ?? {};
        if (nodes.length === 0) return <p className="muted">No orders yet.</p>;
        return (
          <>
            <Table
              caption="Confirmed orders"
              rows={nodes}
              keyOf={(order) => order.id}
              columns={{
                Time: ({ at }) => formatTime(at),
                Order: ({ order }) => order,
                Customer: ({ shopper }) => (shopper ? [shopper.salutation, shopper.lastName].join(" ") : "Erased"),
                Address: ({ shopper }) => [shopper?.address, shopper?.postcode].join(" "),
                Payment: ({ shopper }) => shopper?.paymentReference,
                "Call agent": ({ agent: callAgent }) => callAgent,
              }}
            />
            {pageInfo?.hasNextPage && pageButton("Earlier orders", pageInfo.endCursor ?? null)}
          </>
        );
      }}
    </Loaded>
  );
}
