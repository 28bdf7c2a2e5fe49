import { ChartColumn, FileSignature, Network, Package, Radio, Webhook } from "lucide-react";
import { type ReactNode, use, useState } from "react";
import { Doorway } from "../account/doorway.tsx";
import { SignedIn, useViewer } from "../account/signed-in.tsx";
import type { Session } from "../api/session.ts";
import { loadDemo } from "../demo/demo.ts";
import { LiveIntents } from "../intents/live-intents.tsx";
import { Action } from "../ui/action.tsx";
import { Desk, Page } from "../ui/desk.tsx";
import { Field, Form } from "../ui/form.tsx";
import { Content } from "./content.tsx";
import { ContractPage } from "./contract.tsx";
import { Delegation } from "./delegation.tsx";
import { exchange, holderFrom, makeKey } from "./holder.ts";
import { Outcomes } from "./outcomes.tsx";
import { Webhooks } from "./webhooks.tsx";

const INTENTS = (
  <Page title="Live intents" lead="Scans of your products, from the moment that you opened this page.">
    <div className="columns broad">
      <LiveIntents />
      <div />
    </div>
  </Page>
);

/** Each shows only to a holder of its right. */
const SECTIONS = [
  { path: "/", label: "Contract", icon: FileSignature, page: <ContractPage />, right: "GRANTS_REVOKE" },
  { path: "/delegation", label: "Delegation", icon: Network, page: <Delegation />, right: "GRANTS_REVOKE" },
  { path: "/intents", label: "Live intents", icon: Radio, page: INTENTS, right: "INTENTS_READ" },
  { path: "/offers", label: "Offers", icon: ChartColumn, page: <Outcomes />, right: "OFFERS_PUBLISH" },
  { path: "/products", label: "Product content", icon: Package, page: <Content />, right: "CONTENT_MANAGE" },
  { path: "/webhooks", label: "Webhooks", icon: Webhook, page: <Webhooks />, right: "INTENTS_READ" },
] as const;

export default function PartnerApp(): ReactNode {
  return (
    <SignedIn app="partner" kind="PARTNER" signIn={(session) => <WayIn session={session} />}>
      <PartnerDesk />
    </SignedIn>
  );
}

function PartnerDesk(): ReactNode {
  const { rights } = useViewer();
  return <Desk app="Partner" sections={SECTIONS.filter(({ right }) => rights.includes(right))} />;
}

function WayIn({ session }: { session: Session }): ReactNode {
  const demo = use(loadDemo());
  const [publicKey, setPublicKey] = useState<string>();
  return (
    <Doorway title="Sign in with your key" lead="For brands and their subcontractors. The key stays in this tab.">
      {!isSecureContext && <p className="notice">A browser can use a key only on a page that is on HTTPS.</p>}
      <Form
        className="card stack"
        submit="Sign in"
        onSubmit={async (values) =>
          (session.credentials = await exchange(await holderFrom(values.file("key"), values.file("chain"))))
        }
      >
        <Field name="key" label="Key file" type="file" required />
        <Field name="chain" label="Chain file" type="file" hint="Only a subcontractor needs one." />
      </Form>
      {publicKey ? (
        <Field
          name="publicKey"
          label="Your public key"
          hint="Send this to the chain, and keep the file that was saved to yourself."
          value={publicKey}
          readOnly
        />
      ) : (
        <Action look="quiet" run={async () => setPublicKey((await makeKey()).x)}>
          I have no key yet
        </Action>
      )}
      {demo && (
        <Action look="wide" run={async () => (session.credentials = await exchange(demo.partnerKey))}>
          Continue as {demo.cast.partner?.name}, in the demo
        </Action>
      )}
    </Doorway>
  );
}
