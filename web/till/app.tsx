import "./till.css";
import { ScanBarcode, Undo2 } from "lucide-react";
import type { ReactNode } from "react";
import { Route } from "wouter";
import { DemoSignIn, EntryPage } from "../account/entry-page.tsx";
import { SidebarLayout } from "../account/sidebar-layout.tsx";
import { SignedIn } from "../account/signed-in.tsx";
import type { Session } from "../api/session.ts";
import { signInTill } from "../api/till-sign-in.ts";
import { Field, Form } from "../ui/form.tsx";
import { ReceiptPage } from "./receipt-page.tsx";
import { Returns } from "./returns.tsx";
import { Selling } from "./selling.tsx";
import { useScan } from "./use-scan.ts";
import { useStrayScans } from "./use-stray-scans.ts";

const SECTIONS = [
  { path: "/", label: "Sale", icon: ScanBarcode, page: <Selling /> },
  { path: "/returns", label: "Returns", icon: Undo2, page: <Returns /> },
];

export default function TillApp(): ReactNode {
  return (
    <SignedIn app="till" kind="TILL" signIn={(session) => <TillSignIn session={session} />}>
      <Till />
    </SignedIn>
  );
}

function Till(): ReactNode {
  useStrayScans(useScan());
  return (
    <SidebarLayout app="Till" sections={SECTIONS}>
      <Route path="/returns/:id">{({ id }) => <ReceiptPage key={id} id={id} />}</Route>
    </SidebarLayout>
  );
}

function TillSignIn({ session }: { session: Session }): ReactNode {
  return (
    <EntryPage title="Set up this till" lead="The console shows a till's ID and secret when the till is added.">
      <Form
        className="card stack"
        submit="Sign in"
        onSubmit={async (values) =>
          (session.credentials = await signInTill({
            tillId: values.text("tillId").trim(),
            secret: values.text("secret").trim(),
          }))
        }
      >
        <Field name="tillId" label="Till ID" autoComplete="off" required />
        <Field name="secret" label="Secret" type="password" autoComplete="off" required />
      </Form>
      <DemoSignIn session={session} roles={["Till"]} />
    </EntryPage>
  );
}
