import { useApolloClient } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import {
  WalletPreviewDocument,
  type WalletPreviewQuery,
  WalletQueryDocument,
  WalletTracesDocument,
} from "../../../generated/operations/web.ts";
import { useList } from "../../api/use-list.ts";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Form, type FormValues, SelectField } from "../../ui/form.tsx";
import { formatTime } from "../../ui/format.ts";
import { LoadedList } from "../../ui/table.tsx";
import { factInWords } from "../../wallet/sentences.ts";
import type { LoadedWallet } from "../../wallet/use-wallet.ts";
import { useNamedAskers } from "./askers.ts";

export function Preview(wallet: LoadedWallet): ReactNode {
  const apollo = useApolloClient();
  const askers = [
    ...useNamedAskers(wallet),
    { label: "Staff who help me", audience: { organizationId: "chain" } },
    { label: "A stranger with my code", audience: {} },
  ];
  const [preview, setPreview] = useState<WalletPreviewQuery["walletPreview"]>();

  async function loadPreview(values: FormValues): Promise<void> {
    const input = {
      ...askers[Number(values.text("who"))]?.audience,
      at: values.optional("at") && new Date(values.text("at")).toISOString(),
    };
    setPreview(
      (await apollo.query({ query: WalletPreviewDocument, variables: { input }, fetchPolicy: "no-cache" })).data
        ?.walletPreview,
    );
  }

  return (
    <section className="card stack">
      <h2>Preview what others see</h2>
      <Form submit="Show" onSubmit={loadPreview}>
        <SelectField name="who" label="View as" options={askers.map(({ label }, index) => [String(index), label])} />
        <Field name="at" label="Date and time" hint="Leave empty for the current time." type="datetime-local" />
      </Form>
      <div className="stack" aria-live="polite">
        {preview?.rows.length === 0 && <p>They would see nothing.</p>}
        {preview && (
          <>
            <dl className="lines">
              {preview.rows
                .flatMap(({ values }) => values)
                .map(({ variable, label }) => (
                  <div key={variable + label} className="spread">
                    <dt className="muted">{factInWords(`:${variable}`)}</dt>
                    <dd>{label}</dd>
                  </div>
                ))}
            </dl>
            <Steps summary="Explanation" steps={preview.steps} />
          </>
        )}
      </div>
    </section>
  );
}

function Steps({ summary, steps }: { summary: string; steps: readonly { text: string }[] }): ReactNode {
  const lines = steps.map(({ text }, place) => ({ place, text: text.replace(/(?<= ):\w+/g, factInWords) }));
  return (
    <details>
      <summary>{summary}</summary>
      <ol className="small muted">
        {lines.map(({ place, text }) => (
          <li key={place}>{text}</li>
        ))}
      </ol>
    </details>
  );
}

export function Traces(): ReactNode {
  return (
    <section className="card stack">
      <h2>Who has asked your wallet</h2>
      <LoadedList
        list={useList(WalletTracesDocument, {})}
        empty={<p className="small muted">Nobody has asked in the last 30 days.</p>}
      >
        {(traces) =>
          traces.map(({ id, at, agent: walletAgent, organization, steps }) => (
            <Steps
              key={id}
              summary={`${(walletAgent ?? organization)?.name ?? "Someone with your code"}, ${formatTime(at)}`}
              steps={steps}
            />
          ))
        }
      </LoadedList>
    </section>
  );
}

export function AskSomeone(): ReactNode {
  const apollo = useApolloClient();
  const [answer, setAnswer] = useState("");

  async function ask(values: FormValues): Promise<void> {
    const { data } = await apollo.query({
      query: WalletQueryDocument,
      variables: { address: values.text("address"), query: `:me ${values.text("fact")} ?value` },
      fetchPolicy: "no-cache",
    });
    setAnswer(
      data?.walletQuery.flatMap((row) => row.values.map(({ label }) => label)).join(", ") ||
        "Their wallet did not share an answer.",
    );
  }

  return (
    <Dialog title="Ask someone's wallet">
      {() => (
        <Form submit="Ask" onSubmit={ask}>
          <Field name="address" label="Their wallet code" autoComplete="off" required />
          <SelectField
            name="fact"
            label="Question"
            options={[
              [":location", "Where are they?"],
              [":activity", "What are they doing?"],
            ]}
          />
          <p role="status">{answer}</p>
        </Form>
      )}
    </Dialog>
  );
}
