import type { ReactNode } from "react";
import { WalletKnowledgeAddDocument, WalletResourceAddDocument } from "../../../generated/operations/web.ts";
import { useAction } from "../../api/use-action.ts";
import { Action } from "../../ui/action-button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Choice, Field, Form, type Values } from "../../ui/form.tsx";
import { formatTime } from "../../ui/format.ts";
import { Entries } from "../../wallet/entries.tsx";
import { type OpenWallet, ownTimeZone, quoted } from "../../wallet/use-wallet.ts";

const STATEMENTS: Record<string, (typed: string) => string> = {
  "I like": (typed) => `:me :likes ${quoted(typed)}`,
  "My diet is": (typed) => `:me :diet ${quoted(typed)}`,
  "I do not want to hear of": (typed) => `:me :mutes ${quoted(typed)}`,
  "A colleague has the code": (typed) =>
    `:me :colleague <urn:aislewise:${typed.toUpperCase().replace(/[^\dA-Z]/g, "")}>`,
};

const QUIET = "In a meeting, let only urgent things through.";
const DIRECTORY = "Use the store's services, such as the weather. They are told where I am.";

export function Facts({ myWallet, changed }: OpenWallet): ReactNode {
  const add = useAction(WalletKnowledgeAddDocument);
  function save(values: Values): Promise<unknown> {
    const kind = values.text("kind");
    const typed = values.text("facts").trim();
    return add({ input: { label: `${kind} ${typed}.`, facts: STATEMENTS[kind]?.(typed) } }).then(changed);
  }
  return (
    <section className="card stack">
      <h2>About you</h2>
      <Entries entries={myWallet.knowledge} none="Only your account's details so far." changed={changed} />
      <Dialog title="Add a fact">
        {(close) => (
          <Form submit="Add" onSubmit={(values) => save(values).then(close)}>
            <Choice name="kind" label="Fact" options={Object.keys(STATEMENTS).map((kind) => [kind, `${kind}…`])} />
            <Field name="facts" label="What" placeholder="coffee" maxLength={100} required />
          </Form>
        )}
      </Dialog>
    </section>
  );
}

export function Resources({ myWallet: { knowledge, resources, appointments }, changed }: OpenWallet): ReactNode {
  const add = useAction(WalletResourceAddDocument);
  const know = useAction(WalletKnowledgeAddDocument);
  const lacks = (label: string): boolean => ![...knowledge, ...resources].some((entry) => entry.label === label);

  async function addCalendar(values: Values): Promise<unknown> {
    const file = values.file("calendar");
    const url = values.optional("url");
    const zone = `My time zone is ${ownTimeZone()}.`;
    await add({
      input: {
        label: `My calendar: ${file?.name ?? url?.split("/")[2]}`,
        kind: "CALENDAR",
        url,
        calendar: await file?.text(),
      },
    });
    if (lacks(zone)) await know({ input: { label: zone, facts: `:me :timeZone "${ownTimeZone()}"` } });
    return changed();
  }

  return (
    <section className="card stack">
      <h2>Calendars and habits</h2>
      <Entries
        entries={[
          ...resources,
          ...appointments.map(({ id, label, startsAt }) => ({ id, label: `${label}, ${formatTime(startsAt)}` })),
        ]}
        none="Your wallet knows which store you are in. A calendar tells it when you are busy."
        changed={changed}
      />
      <Dialog title="Add a calendar">
        {(close) => (
          <Form submit="Add" onSubmit={(values) => addCalendar(values).then(close)}>
            <Field name="calendar" label="A calendar file" type="file" accept=".ics,text/calendar" />
            <Field name="url" label="Or the address of its feed" inputMode="url" />
          </Form>
        )}
      </Dialog>
      {lacks(QUIET) && (
        <Action
          run={() =>
            add({
              input: {
                label: QUIET,
                kind: "PREFERENCE",
                given: ':me :activity "meeting"',
                supplies: ':me :onlyWants "urgent"',
              },
            }).then(changed)
          }
        >
          Keep meetings quiet
        </Action>
      )}
      {lacks(DIRECTORY) && (
        <Action run={() => know({ input: { label: DIRECTORY, facts: ":me :uses :directory" } }).then(changed)}>
          Use the store's services
        </Action>
      )}
    </section>
  );
}
