import { Check } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import { Link } from "wouter";
import { OfferAcceptDocument, type OfferFragment, OfferViewDocument } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { benefitInParts, formatMoneyShort } from "../ui/format.ts";
import { Badge } from "../ui/states.tsx";

/** The offer's conditions and limits, as short sentences. */
function finePrintOf({ benefit: { minSpend, rebate }, product, maxQuantity, cap }: OfferFragment): string {
  return [
    minSpend && `When you spend ${formatMoneyShort(minSpend)}.`,
    product && maxQuantity > 1 && `For up to ${maxQuantity} items.`,
    cap && `Worth up to ${formatMoneyShort(cap)}.`,
    rebate && "Credited after the return period.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** The list is rendered even when empty, so that a screen reader announces new offers. */
export function Offers({ offers, showTarget }: { offers: OfferFragment[]; showTarget?: boolean }): ReactNode {
  return (
    <div className="stack offers" aria-live="polite">
      {offers.length > 0 && <h2>Your offers</h2>}
      {offers.map((offer) => (
        <OfferCard key={offer.id} offer={offer} showTarget={showTarget}>
          <OfferStatus offer={offer} />
        </OfferCard>
      ))}
    </div>
  );
}

export function OfferCard({
  offer,
  showTarget,
  children,
}: {
  offer: OfferFragment;
  showTarget?: boolean;
  children: ReactNode;
}): ReactNode {
  const card = useRef<HTMLElement>(null);
  const view = useAction(OfferViewDocument);
  const [headline, word] = benefitInParts(offer.benefit);
  const unviewedOfferId = offer.state === "ISSUED" ? offer.id : null;

  // An offer counts as viewed once it has been on the screen, not when it reaches the phone.
  useEffect(() => {
    if (!unviewedOfferId || !card.current) return;
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      view({ offerId: unviewedOfferId }).catch(() => undefined);
    });
    observer.observe(card.current);
    return () => observer.disconnect();
  }, [unviewedOfferId, view]);

  return (
    <article ref={card} className="card offer-card" aria-label={offer.title}>
      <p className="offer-value">
        <strong>{headline}</strong> {word}
      </p>
      <div className="stack tight">
        <p className="eyebrow">From {offer.issuer?.name ?? "a partner"}</p>
        <h3>{offer.title}</h3>
        {(showTarget || !offer.product || offer.benefit.bundle) && <p className="small">{offer.coverage}</p>}
        <p className="small muted">
          {offer.reason ?? (offer.product ? "Because you scanned this product." : "For this visit.")}{" "}
          {finePrintOf(offer)}
        </p>
      </div>
      <div className="offer-foot stack tight">{children}</div>
    </article>
  );
}

function OfferStatus({ offer }: { offer: OfferFragment }): ReactNode {
  const accept = useAction(OfferAcceptDocument);
  if (offer.state === "REDEEMED" || offer.state === "EXPIRED") {
    const expiredLabel = offer.recallReason ? "Withdrawn" : "Expired";
    return (
      <p>
        <Badge>{offer.state === "REDEEMED" ? "Used" : expiredLabel}</Badge>
      </p>
    );
  }
  if (offer.state !== "ACCEPTED") {
    return (
      <ActionButton variant="primary wide" run={() => accept({ offerId: offer.id })}>
        Save offer
      </ActionButton>
    );
  }
  return (
    <p className="spread">
      <Badge tone="good">
        <Check size={14} /> Saved
      </Badge>
      <Link href="/saved">Show at the till</Link>
    </p>
  );
}
