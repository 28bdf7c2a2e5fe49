import type { ReactNode } from "react";
import { WalletKnowledgeAddDocument, WalletResourceAddDocument } from "../../../generated/operations/web.ts";
import { useAction } from "../../api/use-action.ts";
import { ActionButton } from "../../ui/action-button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Form, type FormValues, SelectField } from "../../ui/form.tsx";
import { formatTime } from "../../ui/format.ts";
import { Entries } from "../../wallet/entries.tsx";
import { browserTimeZone, type LoadedWallet, toFactLiteral } from "../../wallet/use-wallet.ts";

const STATEMENTS: Record<string, (typed: string) => string> = {
  "I like": (typed) => `:me :likes ${toFactLiteral(typed)}`,
  "My diet is": (typed) => `:me :diet ${toFactLiteral(typed)}`,
  "I do not want to hear of": (typed) => `:me :mutes ${toFactLiteral(typed)}`,
  "A colleague has the code": (typed) =>
    `:me :colleague <urn:aislewise:${typed.toUpperCase().replace(/[^\dA-Z]/g, "")}>`,
};

/**
 * This label and the next are stored in wallets, and identify their entries. If one changes, its button shows again.
 */
const QUIET_MEETINGS_LABEL = "In a meeting, let only urgent things through.";
const USE_DIRECTORY_LABEL = "Use the store's services, such as the weather. They are told where I am.";

export function Facts({ myWallet, reload: changed }: LoadedWallet): ReactNode {
  const add = useAction(WalletKnowledgeAddDocument);
  function save(values: FormValues): Promise<unknown> {
    const kind = values.text("kind");
    const typed = values.text("facts").trim();
    return add({ input: { label: `${kind} ${typed}.`, facts: STATEMENTS[kind]?.(typed) } }).then(changed);
  }
  return (
    <section className="card stack">
      <h2>About you</h2>
      <Entries entries={myWallet.knowledge} emptyText="Only your account's details so far." changed={changed} />
      <Dialog title="Add a fact">
        {(close) => (
          <Form submit="Add" onSubmit={(values) => save(values).then(close)}>
            <SelectField name="kind" label="Fact" options={Object.keys(STATEMENTS).map((kind) => [kind, `${kind}…`])} />
            <Field name="facts" label="Value" placeholder="coffee" maxLength={100} required />
          </Form>
        )}
      </Dialog>
    </section>
  );
}

export function Resources({
  myWallet: { knowledge, resources, appointments },
  reload: changed,
}: LoadedWallet): ReactNode {
  const add = useAction(WalletResourceAddDocument);
  const addKnowledge = useAction(WalletKnowledgeAddDocument);
  const lacks = (label: string): boolean => ![...knowledge, ...resources].some((entry) => entry.label === label);

  async function addCalendar(values: FormValues): Promise<unknown> {
    const file = values.file("calendar");
    const url = values.optional("url");
    const timeZoneLabel = `My time zone is ${browserTimeZone()}.`;
    await add({
      input: {
        label: `My calendar: ${file?.name ?? url?.split("/")[2]}`,
        kind: "CALENDAR",
        url,
        calendar: await file?.text(),
      },
    });
    if (lacks(timeZoneLabel))
      await addKnowledge({ input: { label: timeZoneLabel, facts: `:me :timeZone "${browserTimeZone()}"` } });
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
        emptyText="Your wallet knows which store you are in. A calendar tells it when you are busy."
        changed={changed}
      />
      <Dialog title="Add a calendar">
        {(close) => (
          <Form submit="Add" onSubmit={(values) => addCalendar(values).then(close)}>
            <Field name="calendar" label="Calendar file" type="file" accept=".ics,text/calendar" />
            <Field name="url" label="Or a calendar feed URL" inputMode="url" />
          </Form>
        )}
      </Dialog>
      {lacks(QUIET_MEETINGS_LABEL) && (
        <ActionButton
          run={() =>
            add({
              input: {
                label: QUIET_MEETINGS_LABEL,
                kind: "PREFERENCE",
                given: ':me :activity "meeting"',
                supplies: ':me :onlyWants "urgent"',
              },
            }).then(changed)
          }
        >
          Keep meetings quiet
        </ActionButton>
      )}
      {lacks(USE_DIRECTORY_LABEL) && (
        <ActionButton
          run={() =>
            addKnowledge({ input: { label: USE_DIRECTORY_LABEL, facts: ":me :uses :directory" } }).then(changed)
          }
        >
          Use the store's services
        </ActionButton>
      )}
    </section>
  );
}
