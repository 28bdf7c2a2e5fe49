import { useQuery } from "@apollo/client/react";
import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { ForYouDocument } from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { plural } from "../ui/format.ts";

/** Suggestions and messages from the shopper's wallet agents. Renders nothing if there are none. */
export function WalletAgentMessages(): ReactNode {
  const { data } = useQuery(ForYouDocument, { fetchPolicy: "no-cache", skip: !useViewer().email });
  const { messages = [], heldBack = 0 } = data?.myInbox ?? {};
  return (
    <>
      <Suggestions title="From your concierge" suggestions={data?.conciergeSuggestions ?? []} />
      {messages.map(({ id, agent: walletAgent, text }) => (
        <p key={id} className="card">
          <span className="eyebrow block">{walletAgent.name}</span> {text}
        </p>
      ))}
      {heldBack > 0 && <p className="small muted">Your filter is holding back {plural(heldBack, "message")}.</p>}
    </>
  );
}

export function Suggestions({
  title,
  suggestions,
}: {
  title: string;
  suggestions: readonly { title: string; reason: string; product?: { gtin: string } | null }[];
}): ReactNode {
  if (suggestions.length === 0) return null;
  return (
    <>
      <h2>{title}</h2>
      <ul className="card lines">
        {suggestions.map(({ title: name, reason, product }) => {
          const words = (
            <span>
              {name} <span className="small muted block">{reason}</span>
            </span>
          );
          return (
            <li key={name + product?.gtin}>
              {product ? (
                <Link href={`/product/${product.gtin}`} className="line-link">
                  {words}
                  <ChevronRight size={18} />
                </Link>
              ) : (
                words
              )}
            </li>
          );
        })}
      </ul>
    </>
  );
}
