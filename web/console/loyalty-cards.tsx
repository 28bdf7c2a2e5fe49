import type { ReactNode } from "react";
import {
  LoyaltyCardRemoveDocument,
  LoyaltyCardSaveDocument,
  LoyaltyCardsDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Field, Form } from "../ui/form.tsx";
import { Badge } from "../ui/states.tsx";
import { LoadedList } from "../ui/table.tsx";

export function LoyaltyCards({ shopperId }: { shopperId: string }): ReactNode {
  const cards = useList(LoyaltyCardsDocument, { shopperId });
  const save = useAction(LoyaltyCardSaveDocument);
  const remove = useAction(LoyaltyCardRemoveDocument);
  return (
    <section className="card stack" aria-label="Loyalty cards">
      <h2>Loyalty cards</h2>
      <LoadedList
        list={cards}
        empty={
          <p className="muted">
            No cards yet. Until you link one, the shopper's customer number works as their card number.
          </p>
        }
      >
        {(rows) =>
          rows.map(({ number, blocked }) => (
            <div key={number} className="row">
              <span>
                <code>{number}</code> {blocked && <Badge tone="warn">Blocked</Badge>}
              </span>
              <ActionButton
                variant="small"
                label={`${blocked ? "Unblock" : "Block"} ${number}`}
                run={() => save({ input: { number, blocked: !blocked } }).then(cards.refetch)}
              >
                {blocked ? "Unblock" : "Block"}
              </ActionButton>
              <ActionButton
                variant="small quiet"
                label={`Unlink ${number}`}
                confirm={`Unlink the card ${number} from this shopper?`}
                run={() => remove({ input: { number } }).then(cards.refetch)}
              >
                Unlink
              </ActionButton>
            </div>
          ))
        }
      </LoadedList>
      <Form
        clearsOnSuccess
        submit="Link the card"
        onSubmit={(values) => save({ input: { shopperId, number: values.text("number") } }).then(cards.refetch)}
      >
        <Field
          name="number"
          label="Card number"
          hint="At a till, the card applies the shopper's saved offers. It cannot spend their credit."
          autoComplete="off"
          required
        />
      </Form>
    </section>
  );
}

/** Blocks a card by its number, for a customer who has lost it and has no account. */
export function BlockCard(): ReactNode {
  const save = useAction(LoyaltyCardSaveDocument);
  return (
    <Form
      submit="Block"
      success="Blocked."
      onSubmit={(values) => save({ input: { number: values.text("number"), blocked: true } })}
    >
      <Field name="number" label="Card number" autoComplete="off" required />
    </Form>
  );
}
