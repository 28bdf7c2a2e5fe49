import { useQuery } from "@apollo/client/react";
import { type AudienceInput, WalletAskersDocument } from "../../../generated/operations/web.ts";
import type { LoadedWallet } from "../../wallet/use-wallet.ts";

export interface Asker {
  label: string;
  purpose: string;
  audience: AudienceInput;
}

/** The askers that a rule can name: the retailer's partners, and the wallet agents that the shopper subscribes to. */
export function useNamedAskers({ walletAgents }: LoadedWallet): Asker[] {
  const partners = useQuery(WalletAskersDocument).data?.privacyNotice.partners ?? [];
  return [
    ...partners.map(({ organization: { id, name } }) => ({
      label: name,
      purpose: "OFFERS",
      audience: { organizationId: id },
    })),
    ...walletAgents
      .filter(({ subscribed }) => subscribed)
      .map(({ id, name }) => ({ label: name, purpose: "ASSISTANCE", audience: { agentId: id } })),
  ];
}
