import type { ReactNode } from "react";
import { AgentSubscribeDocument, AgentUnsubscribeDocument } from "../../../generated/operations/web.ts";
import { useAction } from "../../api/use-action.ts";
import { ActionButton } from "../../ui/action-button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { CheckboxGroup, Form } from "../../ui/form.tsx";
import { factInWords } from "../../wallet/sentences.ts";
import type { LoadedWallet } from "../../wallet/use-wallet.ts";

export function WalletAgents({ walletAgents, reload: changed }: LoadedWallet): ReactNode {
  const subscribe = useAction(AgentSubscribeDocument);
  const unsubscribe = useAction(AgentUnsubscribeDocument);
  return (
    <section className="card stack">
      <h2>Wallet agents</h2>
      <ul className="lines">
        {walletAgents.map(({ id: agentId, name, description, needs, subscribed, organization }) => (
          <li key={agentId} className="spread">
            <div>
              <strong>{name}</strong>
              <p className="small muted">
                {description} From {organization.name}.
              </p>
            </div>
            {subscribed ? (
              <ActionButton
                variant="small"
                label={`Stop ${name}`}
                run={() => unsubscribe({ input: { agentId } }).then(changed)}
              >
                Stop
              </ActionButton>
            ) : (
              <Dialog title={`Use ${name}`} buttonText="Use" variant="small">
                {() => (
                  <Form
                    submit="Subscribe"
                    onSubmit={(values) => subscribe({ input: { agentId, facts: values.list("facts") } }).then(changed)}
                  >
                    <CheckboxGroup
                      name="facts"
                      label="Share with this agent"
                      options={needs.map((fact) => [fact, factInWords(fact)])}
                      ticked={organization.id === "chain" ? needs : []}
                    />
                  </Form>
                )}
              </Dialog>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
