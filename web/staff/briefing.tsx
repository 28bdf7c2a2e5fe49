import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { BriefingDocument, type SuggestionFragment } from "../../generated/operations/web.ts";
import { formatWarranty } from "../identification/labels.ts";
import { formatDate, formatMoney } from "../ui/format.ts";
import { Loaded } from "../ui/states.tsx";

type Line = [text: string, figure: string];

const toPriceLine = ({ name, price }: SuggestionFragment): Line => [name, price ? formatMoney(price) : ""];

/** The briefing is never cached, so it is gone from this browser once the request for help is closed. */
export function Briefing({ requestId }: { requestId: string }): ReactNode {
  const query = useQuery(BriefingDocument, { variables: { requestId }, fetchPolicy: "no-cache", errorPolicy: "all" });
  return (
    <Loaded query={{ ...query, data: query.data?.briefing ?? undefined }}>
      {({ firstName, preferredBrands, relatedPurchases, registrations, crossSell, upSell }) => (
        <section className="stack" aria-label="Briefing">
          <div>
            <h2>{firstName ? `You are helping ${firstName}` : "About this shopper"}</h2>
            <p className="muted">
              {preferredBrands?.length ? `Often buys ${new Intl.ListFormat("en").format(preferredBrands)}. ` : ""}
              You see only what they chose to share.
            </p>
          </div>
          <div className="columns broad">
            <Lines
              title="Bought before"
              none={relatedPurchases ? "Nothing related." : "Not shared."}
              lines={relatedPurchases?.map(({ product, at }) => [product.name, formatDate(at)]) ?? []}
            />
            {registrations?.length ? (
              <Lines
                title="Registered with the brand"
                none=""
                lines={registrations.map((each) => [each.product.name, formatWarranty(each)])}
              />
            ) : null}
            <Lines title="Often bought with it" none="Too few sales to tell." lines={crossSell.map(toPriceLine)} />
            <Lines
              title="Higher-end alternatives"
              none="This product is the top of its range."
              lines={upSell.map(toPriceLine)}
            />
          </div>
        </section>
      )}
    </Loaded>
  );
}

function Lines({ title, none, lines }: { title: string; none: string; lines: Line[] }): ReactNode {
  return (
    <div className="card stack tight">
      <h3>{title}</h3>
      {lines.length === 0 && <p className="muted">{none}</p>}
      <ul className="lines small">
        {lines.map(([text, figure]) => (
          <li key={text + figure} className="spread">
            {text} <span className="figure muted">{figure}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
