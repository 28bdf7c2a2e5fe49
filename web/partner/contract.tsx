import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { ContractKeyRotateDocument, MyContractDocument } from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { useConnection } from "../api/connected.tsx";
import { exchangeGrantForToken } from "../api/grant-exchange.ts";
import { useAction } from "../api/use-action.ts";
import { TermsSummary } from "../grants/terms.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { formatDate } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { generateAndDownloadKey } from "./key-files.ts";

export function ContractPage(): ReactNode {
  const { session } = useConnection();
  const query = useQuery(MyContractDocument, { fetchPolicy: "no-cache" });
  const rotate = useAction(ContractKeyRotateDocument);

  async function replaceKey(contractId: string): Promise<unknown> {
    const key = await generateAndDownloadKey();
    const { chain: grantChain } = await rotate({ input: { contractId, publicKey: key.x } });
    session.credentials = await exchangeGrantForToken({ key, chain: grantChain ?? [] });
    return query.refetch();
  }

  return (
    <Page title="Contract" lead={useViewer().organization?.name}>
      <Loaded query={query}>
        {({ myContract: contract, explain: { links } }) =>
          contract && (
            <>
              <section className="card stack">
                <h2>{contract.tier}</h2>
                <p className="muted">
                  From {formatDate(contract.startsAt)} to {formatDate(contract.endsAt)}, for the brands that the
                  retailer has assigned to you.
                </p>
                <TermsSummary {...contract} />
              </section>
              {links.slice(1).map((link) => (
                <section key={link.grantId} className="card stack">
                  <h2>Delegated to {link.holder}</h2>
                  <TermsSummary {...link} />
                </section>
              ))}
              {links.length === 1 && (
                <section className="card stack">
                  <h2>Your key</h2>
                  <code>{contract.publicKey}</code>
                  <div className="row">
                    <ActionButton
                      confirm="Replace your key? The new key is downloaded as a file. Programs that use the old key stop working. Your subcontractors keep their access."
                      run={() => replaceKey(contract.id)}
                    >
                      Replace the key
                    </ActionButton>
                  </div>
                </section>
              )}
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
