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
      <Title lead="What is known about you, and your rules on who is told what. Without a rule, nobody is told anything.">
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
              <h2>Your code</h2>
              <p>
                <code>{inGroupsOfFour(wallet.myWallet.address)}</code>
              </p>
              <p className="small muted">Someone who has it can ask your wallet, and is told what your rules allow.</p>
              <AskSomeone />
            </section>
            <Traces />
          </>
        )}
      </Loaded>
    </>
  );
}
