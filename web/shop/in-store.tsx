import { ChevronRight, ScanBarcode } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { VisitEndDocument, type VisitFragment } from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { formatMoney } from "../ui/format.ts";
import { AdviceStatus } from "./advice.tsx";
import { Offers } from "./offer.tsx";
import { Recommendations } from "./recommendations.tsx";
import { WalletAgentMessages } from "./suggestions.tsx";
import { Title } from "./title.tsx";
import { useVisit } from "./visit.tsx";

export function InStore({ visit }: { visit: VisitFragment }): ReactNode {
  const { refresh } = useVisit();
  const end = useAction(VisitEndDocument);
  const { store, offers, scannedProducts } = visit;

  return (
    <>
      <Title above="You are in" lead={store.greeting}>
        {store.name}
      </Title>
      <Link href="/scan" className="button primary wide">
        <ScanBarcode size={20} /> Scan a product
      </Link>
      <AdviceStatus request={visit.adviceRequests[0]} />
      <Offers offers={offers.toReversed()} showTarget />
      <WalletAgentMessages />
      {scannedProducts.length > 0 && (
        <>
          <h2>Products you scanned</h2>
          <ul className="card lines">
            {scannedProducts.map(({ gtin, name, price }) => (
              <li key={gtin}>
                <Link href={`/product/${gtin}`} className="line-link">
                  <span>{name}</span>
                  {price && <span className="figure muted">{formatMoney(price)}</span>}
                  <ChevronRight size={18} />
                </Link>
              </li>
            ))}
          </ul>
        </>
      )}
      <Recommendations />
      <ActionButton variant="quiet" run={() => end({ visitId: visit.id }).then(refresh)}>
        End my visit
      </ActionButton>
    </>
  );
}
