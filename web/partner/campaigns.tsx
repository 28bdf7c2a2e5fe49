import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { delegate } from "../../domain/grants/grant.ts";
import {
  BrandAgentCreateDocument,
  BrandAgentDocument,
  BrandAgentStartDocument,
} from "../../generated/operations/web.ts";
import { after, DAY } from "../../platform/runtime/clock.ts";
import { useConnection } from "../api/connected.tsx";
import { RefusalError, useAction } from "../api/use-action.ts";
import { Campaigns } from "../campaigns/campaigns.tsx";
import { Statement } from "../campaigns/statement.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Page } from "../ui/page.tsx";

export function BrandCampaigns(): ReactNode {
  return (
    <Campaigns lead="Your own and your subcontractors' campaigns. Budgets show spending on completed days, so today's offers appear tomorrow.">
      <BrandAgentNotice />
    </Campaigns>
  );
}

function BrandAgentNotice(): ReactNode {
  const { credentials } = useConnection().session;
  const brandAgentQuery = useQuery(BrandAgentDocument, { fetchPolicy: "no-cache" });
  const create = useAction(BrandAgentCreateDocument);
  const start = useAction(BrandAgentStartDocument);
  if (!brandAgentQuery.data || /RUNNING|STARTING/.test(brandAgentQuery.data.brandAgent?.status ?? "")) return null;

  async function startBrandAgent(): Promise<unknown> {
    if (!credentials || !("key" in credentials))
      throw new RefusalError({ message: "Sign in with your key to start the brand agent." });
    const grantChain = await delegate(credentials.chain, credentials.key, {
      holder: "Offer agent",
      publicKey: (await create({})).agent?.publicKey ?? "",
      rights: ["INTENTS_READ", "OFFERS_PUBLISH", "PROFILES_READ"],
      inHouse: true,
      expiresAt: after(new Date(), 3650 * DAY),
    });
    return start({ input: { chain: grantChain } }).then(() => brandAgentQuery.refetch());
  }
  return (
    <div className="notice">
      <span>
        Campaigns need a brand agent to make offers, and none is running for you here. Start one, unless you run your
        own.
      </span>
      <ActionButton variant="small" run={startBrandAgent}>
        Start the brand agent
      </ActionButton>
    </div>
  );
}

export function PartnerStatement(): ReactNode {
  return (
    <Page title="Statement" lead="What you and your subcontractors owe the retailer, for completed days.">
      <Statement />
    </Page>
  );
}
