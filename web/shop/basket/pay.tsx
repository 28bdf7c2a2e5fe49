import type { ApolloClient } from "@apollo/client";
import { useApolloClient, useQuery } from "@apollo/client/react";
import { generateKeyPair, type JWK } from "jose";
import { CircleX, Hourglass } from "lucide-react";
import { type ReactNode, use, useEffect, useState } from "react";
import { Link, useLocation } from "wouter";
import { type Payer, sealEnrolment, sealInstruction } from "../../../domain/payments/envelope.ts";
import {
  BankEncryptionKeyDocument,
  BankEnrolDocument,
  CheckoutCancelDocument,
  PaymentByIdDocument,
  type PaymentFragment,
  PaymentSubmitDocument,
} from "../../../generated/operations/web.ts";
import { useViewer } from "../../account/signed-in.tsx";
import { runMutation } from "../../api/use-action.ts";
import { loadDemo } from "../../demo/demo.ts";
import { ActionButton } from "../../ui/action-button.tsx";
import { Barcode } from "../../ui/barcode.tsx";
import { Field, Form } from "../../ui/form.tsx";
import { formatMoney } from "../../ui/format.ts";
import { Empty, Loaded, Loading } from "../../ui/states.tsx";
import { Totals } from "../../ui/totals.tsx";
import { Title } from "../title.tsx";
import { requireWebCrypto } from "../web-crypto.ts";
import { payers } from "./payer.ts";
import { emptyBasket } from "./use-basket.ts";

const POLL_EVERY_MS = 1500;

export default function PayPage({ id }: { id: string }): ReactNode {
  const query = useQuery(PaymentByIdDocument, { variables: { id } });
  const { startPolling, stopPolling } = query;
  const state = query.data?.payment?.state;
  const [wasOpen, setWasOpen] = useState(false);
  useEffect(() => {
    if (state !== "OPEN" && state !== "PENDING") return;
    setWasOpen(true);
    startPolling(POLL_EVERY_MS);
    return stopPolling;
  }, [state, startPolling, stopPolling]);
  // Empty the basket only if this page saw the payment happen. Opening an old receipt must not empty it.
  useEffect(() => void (wasOpen && state === "PAID" && emptyBasket()), [wasOpen, state]);
  return (
    <Loaded query={query}>
      {({ payment }) => (payment?.state === "PAID" ? <Paid {...payment} /> : <Unpaid payment={payment} />)}
    </Loaded>
  );
}

function Paid({ receipt, amount, quote, store }: PaymentFragment): ReactNode {
  return (
    <>
      <Title above={store.name} lead="Show this at the exit.">{`Paid ${formatMoney(amount)}`}</Title>
      <Barcode kind="link" text={receipt?.signed ?? ""} label="Your signed receipt" />
      <Totals quote={quote} itemised heading="Paid" />
    </>
  );
}

function Unpaid({ payment }: { payment?: PaymentFragment | null }): ReactNode {
  if (payment?.state === "OPEN") return <Confirm payment={payment} />;
  if (payment?.state === "PENDING") {
    return (
      <>
        <Title>Waiting for the bank</Title>
        <Empty icon={Hourglass} title="Your bank has not responded yet">
          We will keep checking. You will not be charged twice.
        </Empty>
      </>
    );
  }
  return (
    <>
      <Title>Not paid</Title>
      <Empty icon={CircleX} title={payment?.declineReason ?? "This checkout has ended."}>
        Nothing was charged, and you can still use your offers.
      </Empty>
      <Link href="/basket" className="button primary wide">
        Back to the basket
      </Link>
    </>
  );
}

function Confirm({ payment }: { payment: PaymentFragment }): ReactNode {
  const apollo = useApolloClient();
  const shopperId = useViewer().id ?? "";
  const [, navigate] = useLocation();
  const [payer, setPayer] = useState<Payer | null>();
  useEffect(() => void payers.get(shopperId).then(setPayer, () => setPayer(null)), [shopperId]);

  async function pay(): Promise<void> {
    const instruction =
      payer && payment.amount.minor > 0 ? await sealInstruction(payer, payment, await fetchBankKey(apollo)) : null;
    await runMutation(apollo, PaymentSubmitDocument, { input: { paymentId: payment.id, instruction } });
  }

  async function enrol(account: string, pin: string): Promise<void> {
    requireWebCrypto();
    const newPayer = { account: account.replace(/\s/g, ""), ...(await generateKeyPair("ES256")) };
    await runMutation(apollo, BankEnrolDocument, {
      input: { envelope: await sealEnrolment(newPayer, pin, await fetchBankKey(apollo)) },
    });
    await payers.put(shopperId, newPayer);
    setPayer(newPayer);
  }

  return (
    <>
      <Title above={payment.store.name} lead="Only your bank can read your payment details.">
        Pay
      </Title>
      <Totals quote={payment.quote} itemised />
      {payer === undefined && <Loading />}
      {payer || payment.amount.minor === 0 ? (
        <ActionButton variant="primary wide" run={pay}>
          Pay {formatMoney(payment.amount)}
        </ActionButton>
      ) : (
        payer === null && <Enrol enrol={enrol} />
      )}
      {payer && (
        <p className="spread small muted">
          From the account ending {payer.account.slice(-4)}
          <ActionButton variant="small quiet" run={() => payers.remove(shopperId).then(() => setPayer(null))}>
            Remove account
          </ActionButton>
        </p>
      )}
      <ActionButton
        variant="quiet"
        run={() => runMutation(apollo, CheckoutCancelDocument, {}).then(() => navigate("/basket"))}
      >
        Back to the basket
      </ActionButton>
    </>
  );
}

function Enrol({ enrol }: { enrol(account: string, pin: string): Promise<void> }): ReactNode {
  const sandbox = use(loadDemo())?.bankAccount;
  return (
    <Form
      className="card stack"
      submit="Link account"
      onSubmit={(values) => enrol(values.text("account"), values.text("pin"))}
    >
      <h2>Link your bank account</h2>
      {sandbox && (
        <p className="small muted">
          The demo's bank is a sandbox, with no real money. Use {sandbox.number} and the PIN {sandbox.pin}.
        </p>
      )}
      <Field name="account" label="Account number" autoComplete="off" required />
      <Field name="pin" label="PIN" type="password" autoComplete="off" required />
    </Form>
  );
}

async function fetchBankKey(apollo: ApolloClient): Promise<JWK> {
  const { data } = await apollo.query({ query: BankEncryptionKeyDocument, fetchPolicy: "no-cache" });
  return JSON.parse(data?.bankEncryptionKey ?? "{}") as JWK;
}
