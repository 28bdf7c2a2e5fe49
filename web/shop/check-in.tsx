import { useApolloClient, useQuery } from "@apollo/client/react";
import { LocateFixed, QrCode, Store, Wifi } from "lucide-react";
import { type ReactNode, useEffect, useEffectEvent } from "react";
import { Link, useLocation } from "wouter";
import {
  NearestStoreDocument,
  StoreByEntranceCodeDocument,
  StoreOnNetworkDocument,
  StoresDocument,
  type VisitEndReason,
  type VisitFragment,
} from "../../generated/operations/web.ts";
import { RefusalError, useTask } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Field, Form, SelectField } from "../ui/form.tsx";
import { Empty, ErrorNotice, Loading } from "../ui/states.tsx";
import { LoadedList } from "../ui/table.tsx";
import { currentPosition } from "./position.ts";
import { Title } from "./title.tsx";
import { useVisit } from "./visit.tsx";

const VISIT_END_MESSAGES: Partial<Record<VisitEndReason, string>> = {
  TIMED_OUT: "Your last visit ended because you were inactive.",
  LEFT_STORE: "Your last visit ended when you left the store.",
};

/** Wraps a page that needs a visit. Without a visit, the shopper first sees the check-in page. */
export function CheckedIn({ children }: { children(visit: VisitFragment): ReactNode }): ReactNode {
  const { visit } = useVisit();
  return visit ? children(visit) : <CheckIn />;
}

function useEntranceCode(): (code: string) => Promise<unknown> {
  const apollo = useApolloClient();
  const { visit, checkIn } = useVisit();
  return async (code) => {
    const store = (await apollo.query({ query: StoreByEntranceCodeDocument, variables: { code } })).data
      ?.storeByEntranceCode;
    if (!store) throw new RefusalError({ field: ["input", "code"], message: "No store has this entrance code." });
    // Scanning the same store's sign again keeps the visit, so that the shopper does not lose their offers.
    return store.id === visit?.store.id || checkIn(store.id);
  };
}

/** The page that an entrance sign's QR code opens. */
export function Entrance({ code }: { code: string }): ReactNode {
  const [, navigate] = useLocation();
  const { run, error } = useTask();
  const enter = useEntranceCode();
  const arrive = useEffectEvent((entranceCode: string) =>
    run(() => enter(entranceCode).then(() => navigate("/", { replace: true }))),
  );
  useEffect(() => void arrive(code), [code]);
  return error ? <CheckIn problem={error} /> : <Loading />;
}

function CheckIn({ problem }: { problem?: unknown }): ReactNode {
  const apollo = useApolloClient();
  const [location, navigate] = useLocation();
  const visiting = useVisit();
  const enter = useEntranceCode();
  const stores = useList(StoresDocument, {}, { allPages: true });
  const onNetwork = useQuery(StoreOnNetworkDocument, { fetchPolicy: "no-cache" }).data?.storeOnNetwork;
  const endMessage = visiting.last?.endReason && VISIT_END_MESSAGES[visiting.last.endReason];

  const leaveEntranceRoute = (): void => void (location.startsWith("/enter/") && navigate("/", { replace: true }));
  const checkIn = (storeId: string): Promise<unknown> => visiting.checkIn(storeId).then(leaveEntranceRoute);

  async function checkInByPosition(): Promise<unknown> {
    const variables = { position: await currentPosition() };
    const store = (await apollo.query({ query: NearestStoreDocument, variables, fetchPolicy: "no-cache" })).data
      ?.nearestStore;
    if (!store)
      throw new RefusalError({ message: "We could not find a store from your location. Choose a store below." });
    return checkIn(store.id);
  }

  return (
    <>
      <Title lead={endMessage || "Tell us which store you are in to get offers."}>Check in</Title>
      <ErrorNotice error={problem} />
      {onNetwork && (
        <div className="card tinted stack">
          <p className="spread">
            You are on the Wi-Fi of {onNetwork.name}. <Wifi size={20} />
          </p>
          <ActionButton variant="primary wide" run={() => checkIn(onNetwork.id)}>
            Check in here
          </ActionButton>
        </div>
      )}
      <Link href="/scan" className={`button wide ${onNetwork ? "" : "primary"}`}>
        <QrCode size={20} /> Scan the sign at the entrance
      </Link>
      <ActionButton variant="wide" run={checkInByPosition}>
        <LocateFixed size={20} /> Find the nearest store
      </ActionButton>
      <LoadedList list={stores} empty={<Empty icon={Store} title="No stores yet" />}>
        {(rows) => (
          <div className="card stack loose">
            <Form className="one-line" submit="Check in" onSubmit={(values) => checkIn(values.text("storeId"))}>
              <SelectField name="storeId" label="Choose a store" options={rows.map(({ id, name }) => [id, name])} />
            </Form>
            <Form
              className="one-line"
              submit="Enter"
              onSubmit={(values) => enter(values.text("code")).then(leaveEntranceRoute)}
            >
              <Field
                name="code"
                label="Or type the entrance code"
                autoCapitalize="characters"
                autoComplete="off"
                required
              />
            </Form>
          </div>
        )}
      </LoadedList>
    </>
  );
}
