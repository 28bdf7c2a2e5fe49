// The app for call agents, who phone customers in outsourced work.
import { Headset } from "lucide-react";
import type { ReactNode } from "react";
import { Route } from "wouter";
import { DemoSignIn } from "../account/entry-page.tsx";
import { SidebarLayout } from "../account/sidebar-layout.tsx";
import { SignedIn, useViewer } from "../account/signed-in.tsx";
import { KeySignIn } from "../partner/key-sign-in.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { Calls } from "./calls.tsx";
import { Supervision } from "./supervision.tsx";

export default function CallAgentApp(): ReactNode {
  return (
    <SignedIn
      app="agent"
      kind="PARTNER"
      signIn={(session) => (
        <KeySignIn
          session={session}
          lead="For call agents who phone the retailer's customers."
          grantor="your employer"
          grantChainHint="Your employer gives you this file."
        >
          <DemoSignIn session={session} roles={["Agent"]} />
        </KeySignIn>
      )}
    >
      <CallAgentPages />
    </SignedIn>
  );
}

function CallAgentPages(): ReactNode {
  const page = useViewer().rights.includes("WORK_PERFORM") ? (
    <Calls />
  ) : (
    <Page title="Calls">
      <Empty icon={Headset} title="Your grant does not allow you to call customers" />
    </Page>
  );
  return (
    <SidebarLayout app="Call agent" sections={[{ path: "/", label: "Calls", icon: Headset, page }]}>
      <Route path="/supervise/:id">{({ id }) => <Supervision campaignId={id} />}</Route>
    </SidebarLayout>
  );
}
