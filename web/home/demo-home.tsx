import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import { Router } from "wouter";
import { memoryLocation } from "wouter/memory-location";
import { ShelfProductDocument } from "../../generated/operations/web.ts";
import { SignedIn } from "../account/signed-in.tsx";
import { anonymousClient } from "../api/anonymous.ts";
import type { Credentials } from "../api/credentials.ts";
import { Session } from "../api/session.ts";
import type { Demo } from "../demo/demo.ts";
import { LiveIntents } from "../intents/live-intents.tsx";
import { Phone } from "../shop/phone.tsx";
import { Barcode } from "../ui/barcode.tsx";
import { formatMoney } from "../ui/format.ts";
import { useRetailerName } from "../ui/retailer.tsx";
import { Badge } from "../ui/states.tsx";

/** The app that each role signs in to. Cast members with a key use /partner, and the rest use GraphiQL. */
const APP_OF: Record<string, string> = {
  Shopper: "shop",
  Staff: "staff",
  Administrator: "console",
  Agent: "agent",
  Till: "till",
};

export function DemoHome({ demo }: { demo: Demo }): ReactNode {
  const [phone] = useState(() => memoryLocation());

  return (
    <main className="home stack loose">
      <div className="stack pitch">
        <p className="eyebrow">Aislewise demo</p>
        <h1>Offers at the shelf. The shopper stays private.</h1>
        <p className="muted">
          Alice is in a store of {useRetailerName()}, an invented retailer. Tap a product to scan it for her. The
          retailer and the brand respond with offers at once.
        </p>
      </div>

      <div className="stage">
        <section className="stack">
          <h2>1. The shelf</h2>
          <div className="shelf">
            {demo.shelf.map((barcode) => (
              <ShelfItem key={barcode} barcode={barcode} onScan={() => phone.navigate(`/product/${barcode}`)} />
            ))}
          </div>
          <p className="small muted">A real phone can scan these too, from the shop app.</p>
        </section>
        <section className="stack">
          <h2>2. Alice’s phone</h2>
          <div className="handset">
            <SignedInAs member="shopper" kind="SHOPPER">
              <Router hook={phone.hook}>
                <Phone inStore={demo.stores.west} />
              </Router>
            </SignedInAs>
          </div>
        </section>
        <section className="stack">
          <h2>3. What {demo.cast.partner?.name} sees</h2>
          <SignedInAs member="partner" kind="PARTNER">
            <LiveIntents />
          </SignedInAs>
        </section>
      </div>

      <section className="stack">
        <h2>Sign in as a demo user</h2>
        <div className="cast">
          {Object.entries(demo.cast).map(([member, { name, role, about }]) => {
            const app = demo.keys[member] ? "partner" : APP_OF[role];
            return (
              <a
                key={member}
                className="card tile"
                href={app ? `/${app}` : `/graphiql?as=${member}`}
                onClick={() => app && signInAs(app, demo.keys[member] ?? { member })}
              >
                <span className="spread">
                  <strong>{name}</strong> <Badge tone="accent">{role}</Badge>
                </span>
                <span className="small muted">{about}</span>
              </a>
            );
          })}
        </div>
      </section>
    </main>
  );
}

function signInAs(app: string, credentials: Credentials): void {
  new Session(app).credentials = credentials;
}

/** A pane of this page that is signed in as a cast member, with a session of its own. */
function SignedInAs({
  member,
  kind,
  children,
}: {
  member: string;
  kind: "SHOPPER" | "PARTNER";
  children: ReactNode;
}): ReactNode {
  const app = `demo.${member}`;
  useState(() => signInAs(app, { member }));
  return (
    <SignedIn
      app={app}
      kind={kind}
      signIn={(session) => (
        <div className="empty">
          <button type="button" className="button" onClick={() => (session.credentials = { member })}>
            Sign in again
          </button>
        </div>
      )}
    >
      {children}
    </SignedIn>
  );
}

function ShelfItem({ barcode, onScan }: { barcode: string; onScan(): void }): ReactNode {
  const product = useQuery(ShelfProductDocument, { client: anonymousClient, variables: { barcode } }).data?.product;
  return (
    <button type="button" className="card tile" onClick={onScan}>
      <span className="small">
        <span className="visually-hidden">Scan </span>
        {product?.name}
      </span>
      <strong>{product?.price && formatMoney(product.price)}</strong>
      <Barcode kind="product" text={barcode} label="" />
    </button>
  );
}
