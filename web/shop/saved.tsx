import { useQuery } from "@apollo/client/react";
import { Ticket } from "lucide-react";
import type { ReactNode } from "react";
import { AtTheTillDocument, RecalledOffersDocument, SavedOffersDocument } from "../../generated/operations/web.ts";
import { useList } from "../api/use-list.ts";
import { Barcode } from "../ui/barcode.tsx";
import { formatMoney, formatTime, inGroupsOfFour } from "../ui/format.ts";
import { Empty } from "../ui/states.tsx";
import { LoadedList } from "../ui/table.tsx";
import { MembershipAtTheTill } from "./memberships/at-the-till.tsx";
import { OfferCard } from "./offer.tsx";
import { Title } from "./title.tsx";

/** Frequent enough that a redeemed offer disappears while the shopper is still at the till. */
const CHECK_EVERY_MS = 10_000;

export function Saved(): ReactNode {
  const saved = useList(SavedOffersDocument, {}, { pollInterval: CHECK_EVERY_MS });
  return (
    <>
      <Title lead="Each offer can be used once.">Saved offers</Title>
      <ShopperCode />
      <MembershipAtTheTill presented={saved.refetch} />
      <Recalled />
      <LoadedList
        list={saved}
        empty={
          <Empty icon={Ticket} title="Nothing saved yet">
            Offers that you save stay here after you leave the store.
          </Empty>
        }
      >
        {(offers) => (
          <>
            <h2 className="visually-hidden">Ready to use</h2>
            {offers.map((offer) => (
              <OfferCard key={offer.id} offer={offer} showTarget>
                <Barcode kind="offer" text={offer.code ?? ""} label={`Barcode of ${offer.title}`} />
                <code className="centred">{inGroupsOfFour(offer.code ?? "")}</code>
                <p className="small muted centred">Valid until {formatTime(offer.expiresAt)}</p>
              </OfferCard>
            ))}
          </>
        )}
      </LoadedList>
    </>
  );
}

function ShopperCode(): ReactNode {
  const { data } = useQuery(AtTheTillDocument, { fetchPolicy: "no-cache", pollInterval: 6 * CHECK_EVERY_MS });
  if (!data) return null;
  const { code } = data.myShopperCode;
  return (
    <section className="card tinted stack tight" aria-label="Your code">
      <Barcode kind="offer" text={code} label="Your code for the till" />
      <code className="centred">{inGroupsOfFour(code)}</code>
      <p className="small centred">Show this code at the till to use all your offers.</p>
      {data.myCredit.map((credit) => (
        <strong key={credit.currency} className="centred">
          You have {formatMoney(credit)} of credit
        </strong>
      ))}
    </section>
  );
}

function Recalled(): ReactNode {
  const { data } = useQuery(RecalledOffersDocument, { fetchPolicy: "no-cache", pollInterval: CHECK_EVERY_MS });
  return data?.recalledOffers.nodes.map(({ id, title, recallReason }) => (
    <p key={id} className="notice">
      “{title}” was withdrawn: {recallReason}
    </p>
  ));
}
