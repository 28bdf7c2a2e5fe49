import type { ReactNode } from "react";
import { inGroupsOfFour } from "../../ui/format.ts";
import { Loaded } from "../../ui/states.tsx";
import { useWallet } from "../../wallet/use-wallet.ts";
import { Title } from "../title.tsx";
import { WalletAgents } from "./agents.tsx";
import { Facts, Resources } from "./facts.tsx";
import { AskSomeone, Preview, Traces } from "./preview.tsx";
import { Rules } from "./rules.tsx";

export default function WalletPage(): ReactNode {
  return (
    <>
      <Title lead="Facts about you, and your rules for who may see them. Nothing is shared unless a rule allows it.">
        Your wallet
      </Title>
      <Loaded query={useWallet()}>
        {(wallet) => (
          <>
            <Rules {...wallet} />
            <Preview {...wallet} />
            <Facts {...wallet} />
            <Resources {...wallet} />
            <WalletAgents {...wallet} />
            <section className="card stack">
              <h2>Your wallet code</h2>
              <p>
                <code>{inGroupsOfFour(wallet.myWallet.address)}</code>
              </p>
              <p className="small muted">
                Anyone with this code can ask your wallet questions. They see only what your rules allow.
              </p>
              <AskSomeone />
            </section>
            <Traces />
          </>
        )}
      </Loaded>
    </>
  );
}
