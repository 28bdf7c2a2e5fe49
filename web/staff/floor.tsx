import { useQuery } from "@apollo/client/react";
import { Coffee } from "lucide-react";
import type { ReactNode } from "react";
import {
  AdviceAcceptDocument,
  AdviceRequestsDocument,
  DutySetDocument,
  FloorDocument,
  type FloorQuery,
} from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { useAction } from "../api/use-action.ts";
import { useFeed } from "../api/use-feed.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { CategoryCheckboxes } from "../ui/category-checkboxes.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Form } from "../ui/form.tsx";
import { formatMinutes } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty, Loaded, Reconnecting } from "../ui/states.tsx";
import { useNow } from "../ui/use-now.ts";
import { OwnRequest, type Request } from "./own-request.tsx";

/** Polling catches changes made between reading the queue and starting the subscription. */
const CHECK_EVERY_MS = 15_000;

const POLLING_OPTIONS = { fetchPolicy: "no-cache", pollInterval: CHECK_EVERY_MS } as const;

export function Floor(): ReactNode {
  const viewer = useViewer();
  const floor = useQuery(FloorDocument, POLLING_OPTIONS);
  const refresh = (): Promise<unknown> => floor.refetch().catch(() => undefined);
  const down = useFeed(AdviceRequestsDocument, {}, { onEvent: refresh, onConnected: refresh });

  return (
    <Loaded query={{ ...floor, data: floor.data ?? floor.previousData }}>
      {({ myDuty, adviceQueue }) => {
        const ownRequest = adviceQueue.find((request) => request.adviser?.id === viewer.id);
        const others = adviceQueue.filter((request) => request !== ownRequest);
        return (
          <Page title="Requests for help" lead={viewer.store?.name} actions={<Duty duty={myDuty} refresh={refresh} />}>
            <Reconnecting down={down} />
            {!myDuty.onDuty && <p className="notice">You are off duty, so you will not receive requests.</p>}
            <div className="stack loose" aria-live="polite">
              {ownRequest && <OwnRequest request={ownRequest} refresh={refresh} />}
            </div>
            <section className="stack">
              <h2>Queue</h2>
              <Queue
                requests={others}
                mayTake={myDuty.onDuty && (!ownRequest || ownRequest.state === "ASSIGNED")}
                refresh={refresh}
              />
            </section>
          </Page>
        );
      }}
    </Loaded>
  );
}

function Duty({ duty, refresh }: { duty: FloorQuery["myDuty"]; refresh(): Promise<unknown> }): ReactNode {
  const set = useAction(DutySetDocument);
  const { onDuty, departments } = duty;
  return (
    <>
      <Dialog title="Departments">
        {(close) => (
          <Form
            submit="Save"
            onSubmit={(values) =>
              set({ input: { onDuty, departments: values.list("departments") } })
                .then(refresh)
                .then(close)
            }
          >
            <CategoryCheckboxes
              name="departments"
              label="I advise on"
              hint="Leave all unticked to advise on everything."
              ticked={departments}
            />
          </Form>
        )}
      </Dialog>
      <ActionButton variant={onDuty ? "" : "primary"} run={() => set({ input: { onDuty: !onDuty } }).then(refresh)}>
        {onDuty ? "Go off duty" : "Go on duty"}
      </ActionButton>
    </>
  );
}

function Queue({
  requests,
  mayTake,
  refresh,
}: {
  requests: Request[];
  mayTake: boolean;
  refresh(): Promise<unknown>;
}): ReactNode {
  const accept = useAction(AdviceAcceptDocument);
  const now = useNow();
  if (requests.length === 0) {
    return (
      <div className="card">
        <Empty icon={Coffee} title="Nobody else is waiting" />
      </div>
    );
  }
  return (
    <ol className="card lines">
      {requests.map(({ id, state, askedAt, adviser, product }) => (
        <li key={id} className="spread wrap">
          <div>
            <strong>{product.name}</strong>
            <p className="small muted">Asked {formatMinutes(now - Date.parse(askedAt))} ago</p>
          </div>
          <div className="row">
            {adviser ? (
              <Badge>{state === "ASSIGNED" ? `Offered to ${adviser.name}` : `With ${adviser.name}`}</Badge>
            ) : (
              <Badge tone="warn">Waiting</Badge>
            )}
            {mayTake && (state === "WAITING" || state === "ASSIGNED") && (
              <ActionButton variant="small" run={() => accept({ requestId: id }).finally(refresh)}>
                Take request
              </ActionButton>
            )}
          </div>
        </li>
      ))}
    </ol>
  );
}
