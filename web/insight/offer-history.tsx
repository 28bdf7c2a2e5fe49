import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { OfferHistoryDocument } from "../../generated/operations/web.ts";
import { formatEnum, formatTime } from "../ui/format.ts";
import { Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";

export function OfferHistory({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useQuery(OfferHistoryDocument, { variables: { id }, fetchPolicy: "no-cache" })}>
      {({ offer }) => (
        <Table
          caption="Offer history"
          rows={offer?.history ?? []}
          keyOf={({ state }) => state}
          columns={{
            Status: ({ state }) => formatEnum(state),
            Time: ({ at, store }) => formatTime(at, store.timeZone),
            Store: ({ store }) => store.name,
          }}
        />
      )}
    </Loaded>
  );
}
