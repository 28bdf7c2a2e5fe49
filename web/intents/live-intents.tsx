import { useQuery } from "@apollo/client/react";
import { Radio } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  IntentCursorDocument,
  IntentsDocument,
  type IntentsSubscription,
  OfferPublishDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useFeed } from "../api/use-feed.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form } from "../ui/form.tsx";
import { Badge, Empty, Loaded, Reconnecting } from "../ui/states.tsx";

const MAX_SHOWN = 20;

type Intent = IntentsSubscription["event"];

/** A live list of the intents that a partner receives, each with a button to make an offer. */
export function LiveIntents(): ReactNode {
  const start = useQuery(IntentCursorDocument, { fetchPolicy: "no-cache" });
  const [intents, setIntents] = useState<Intent[]>([]);
  const down = useFeed(IntentsDocument, start.data ? { after: start.data.intentCursor } : null, {
    onEvent: (intent) => setIntents((earlier) => [intent, ...earlier].slice(0, MAX_SHOWN)),
  });

  return (
    <Loaded query={start}>
      {() => (
        <div className="stack" aria-live="polite">
          <Reconnecting down={down} />
          {intents.length === 0 && (
            <div className="card">
              <Empty icon={Radio} title="Waiting for scans">
                Scans of this brand’s own products appear here.
              </Empty>
            </div>
          )}
          {intents.map((intent) => (
            <IntentCard key={intent.cursor} intent={intent} />
          ))}
        </div>
      )}
    </Loaded>
  );
}

function IntentCard({ intent: { pseudonym, at, product, store, shopper } }: { intent: Intent }): ReactNode {
  const publish = useAction(OfferPublishDocument);
  const [answered, setAnswered] = useState(false);
  const sharedDetails = { Segment: shopper?.segment, Name: shopper?.firstName, "E-mail": shopper?.email };

  return (
    <article className="card stack" aria-label={`Scan of ${product.name}`}>
      <div>
        <strong>{product.name}</strong>
        <p className="small muted">
          {store.name}, {new Date(at).toLocaleTimeString()}
        </p>
      </div>
      <dl className="small stack tight">
        <div className="spread">
          <dt className="muted">Pseudonym</dt>
          <dd>
            <code>{pseudonym.slice(0, 12)}…</code>
          </dd>
        </div>
        {Object.entries(sharedDetails).map(([name, value]) => (
          <div key={name} className="spread">
            <dt className="muted">{name}</dt>
            <dd>{value ?? <span className="muted">Not shared</span>}</dd>
          </div>
        ))}
      </dl>
      <div className="row">
        {answered ? (
          <Badge tone="good">Offer sent</Badge>
        ) : (
          <Dialog title="Make an offer" variant="small">
            {() => (
              <Form
                submit="Send"
                onSubmit={async (values) => {
                  await publish({
                    input: {
                      pseudonym,
                      title: values.text("title"),
                      percentOff: values.number("percentOff"),
                      idempotencyKey: pseudonym,
                    },
                  });
                  setAnswered(true);
                }}
              >
                <Field name="title" label="Title" defaultValue="A little extra, just for you" required />
                <Field name="percentOff" label="Percent off" type="number" step="any" defaultValue={10} required />
              </Form>
            )}
          </Dialog>
        )}
      </div>
    </article>
  );
}
