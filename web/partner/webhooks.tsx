import { Webhook } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  SubscriptionRemoveDocument,
  WebhookAddDocument,
  WebhookReplayDocument,
  WebhooksDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form } from "../ui/form.tsx";
import { formatEnum, formatTime } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty, ErrorNotice } from "../ui/states.tsx";
import { LoadedList, Table } from "../ui/table.tsx";

export function Webhooks(): ReactNode {
  const subscriptions = useList(WebhooksDocument, {}, { pollInterval: 3000 });
  const remove = useAction(SubscriptionRemoveDocument);
  const replay = useAction(WebhookReplayDocument);
  const data = subscriptions.data?.flatMap(({ id, own, webhook }) => (webhook ? [{ id, own, ...webhook }] : []));

  return (
    <Page
      title="Webhooks"
      lead="Intents are posted to your URL in order, signed, and retried until they arrive."
      actions={
        <Dialog title="Add a webhook" variant="primary">
          {() => <NewWebhook added={subscriptions.refetch} />}
        </Dialog>
      }
    >
      <LoadedList list={{ ...subscriptions, data }} empty={<Empty icon={Webhook} title="No webhooks yet" />}>
        {(webhooks) =>
          webhooks.map(({ id: subscriptionId, own, url, problem, deliveries }) => (
            <section key={subscriptionId} className="stack">
              <div className="spread">
                <h2>
                  {url} {!own && <Badge>Added under a grant from you</Badge>}
                </h2>
                <ActionButton
                  variant="small danger"
                  confirm="Remove this webhook, with its queue and its log?"
                  run={() => remove({ input: { subscriptionId } }).then(subscriptions.refetch)}
                >
                  Remove
                </ActionButton>
              </div>
              <ErrorNotice error={problem} />
              <Table
                caption={`Latest deliveries to ${url}`}
                rows={deliveries.nodes}
                keyOf={(delivery) => delivery.id}
                columns={{
                  "Last attempt": ({ attemptedAt }) => attemptedAt && formatTime(attemptedAt),
                  Status: ({ state }) => (
                    <Badge tone={state === "DELIVERED" ? "good" : "warn"}>{formatEnum(state)}</Badge>
                  ),
                  Attempts: ({ attempts }) => attempts,
                  Result: ({ outcome }) => outcome,
                  Actions: ({ id: deliveryId }) =>
                    own && (
                      <ActionButton
                        variant="small"
                        run={() => replay({ input: { deliveryId } }).then(subscriptions.refetch)}
                      >
                        Replay
                      </ActionButton>
                    ),
                }}
              />
            </section>
          ))
        }
      </LoadedList>
    </Page>
  );
}

function NewWebhook({ added }: { added(): Promise<unknown> }): ReactNode {
  const add = useAction(WebhookAddDocument);
  const [secret, setSecret] = useState<string | null>();
  if (secret)
    return (
      <Field name="secret" label="Signing secret" hint="Copy it now. It is not shown again." value={secret} readOnly />
    );
  return (
    <Form
      submit="Add"
      onSubmit={(values) =>
        add({ input: { url: values.text("url") } })
          .then((result) => setSecret(result.secret))
          .then(added)
      }
    >
      <Field name="url" label="URL" type="url" hint="The retailer's operator must allow this host." required />
    </Form>
  );
}
