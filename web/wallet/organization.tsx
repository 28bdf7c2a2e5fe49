import type { ReactNode } from "react";
import {
  WalletAgentSaveDocument,
  WalletKnowledgeAddDocument,
  WalletResourceAddDocument,
  WalletRuleAddDocument,
  WalletRuleRemoveDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, type FormValues, TextAreaField } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { RemovableList } from "../ui/removable-list.tsx";
import { Loaded } from "../ui/states.tsx";
import { Table } from "../ui/table.tsx";
import { Entries } from "./entries.tsx";
import { ruleInWords } from "./sentences.ts";
import { type LoadedWallet, useWallet } from "./use-wallet.ts";

/** The wallet of the retailer or of a partner. Engineers maintain it, so the page shows the raw notation. */
export function OrganizationWallet(): ReactNode {
  return (
    <Page
      title="Wallet and agents"
      lead="Your organisation's own facts, services and rules, and the directory of wallet agents for shoppers."
    >
      <Loaded query={useWallet()}>{(wallet) => <Contents {...wallet} />}</Loaded>
    </Page>
  );
}

function Contents({
  myWallet: { address, knowledge, resources, rules },
  walletAgents,
  reload: changed,
}: LoadedWallet): ReactNode {
  const addKnowledge = useAction(WalletKnowledgeAddDocument);
  const addResource = useAction(WalletResourceAddDocument);
  const saveWalletAgent = useAction(WalletAgentSaveDocument);
  const addRule = useAction(WalletRuleAddDocument);
  const removeRule = useAction(WalletRuleRemoveDocument);
  const isRetailer = address === "chain";
  const addDialog = (title: string, save: (values: FormValues) => Promise<unknown>, fields: ReactNode): ReactNode => (
    <div className="row">
      <Dialog title={title}>
        {(close) => (
          <Form submit="Save" onSubmit={(values) => save(values).then(changed).then(close)}>
            {fields}
          </Form>
        )}
      </Dialog>
    </div>
  );
  return (
    <>
      <div className="columns broad">
        <section className="card stack">
          <h2>Facts</h2>
          <Entries entries={knowledge} emptyText="None yet." changed={changed} />
          {addDialog(
            "Add facts",
            async (values) =>
              addKnowledge({
                input: {
                  label: values.text("label"),
                  facts: values.optional("facts"),
                  document: await values.file("document")?.text(),
                },
              }),
            <>
              <Field name="label" label="Name" required />
              <TextAreaField
                name="facts"
                label="Facts"
                placeholder={':corner a :Cafe; rdfs:label "Corner Café"; :serves "coffee".'}
              />
              <Field name="document" label="Or an ontology, in Turtle or RDF/XML" type="file" />
            </>,
          )}
        </section>
        <section className="card stack">
          <h2>Services</h2>
          <Entries
            entries={resources}
            emptyText={
              isRetailer ? "Services that you add are listed in the directory for shoppers' wallets." : "None yet."
            }
            changed={changed}
          />
          {addDialog(
            "Add a service",
            (values) =>
              addResource({
                input: {
                  kind: "HTTP",
                  tier: isRetailer ? "DIRECTORY" : "PERSONAL",
                  label: values.text("label"),
                  url: values.text("url"),
                  given: values.optional("given"),
                  supplies: values.text("supplies"),
                  bindings: [{ variable: "value", pointer: values.text("pointer") }],
                },
              }),
            <>
              <Field name="label" label="Name" required />
              <Field name="supplies" label="Facts supplied" placeholder=":me :weather ?value" required />
              <Field name="given" label="Facts required" placeholder=":me :location ?place. ?place rdfs:label ?name" />
              <Field name="url" label="URL" placeholder="https://weather.example/now?place={name}" required />
              <Field name="pointer" label="JSON pointer to ?value in the response" placeholder="/sky" required />
            </>,
          )}
        </section>
        <section className="card stack">
          <h2>Rules</h2>
          <p className="small muted">
            This wallet's address is <code>{address}</code>.
          </p>
          <RemovableList
            items={rules.map((rule) => ({ id: rule.id, label: ruleInWords(rule, String) }))}
            emptyText="No rules yet, so nothing is shared."
            remove={(ruleId) => removeRule({ input: { ruleId } }).then(changed)}
          />
          {addDialog(
            "Add a rule",
            (values) =>
              addRule({
                input: {
                  granted: true,
                  purpose: "ENQUIRY",
                  target: values.text("target"),
                  check: values.optional("check"),
                },
              }),
            <>
              <Field name="target" label="Facts to share" placeholder="?cafe :serves ?what" required />
              <Field name="check" label="Condition" placeholder="?asker a :Person" />
            </>,
          )}
        </section>
      </div>
      <Table
        caption="Directory of wallet agents"
        rows={walletAgents}
        keyOf={({ id }) => id}
        columns={{
          "Wallet agent": ({ name }) => name,
          Provider: ({ organization }) => organization.name,
          Description: ({ description }) => description,
          "Facts requested": ({ needs }) => <code>{needs.join(" ")}</code>,
          ID: ({ id }) => <code className="whole-words">{id}</code>,
        }}
      />
      {!isRetailer &&
        addDialog(
          "Add a wallet agent",
          (values) =>
            saveWalletAgent({
              input: {
                name: values.text("name"),
                description: values.text("description"),
                needs: values.list("needs"),
              },
            }),
          <>
            <Field name="name" label="Name" required />
            <Field name="description" label="Description" required />
            <Field name="needs" label="Facts requested" placeholder=":likes, :location" />
          </>,
        )}
    </>
  );
}
