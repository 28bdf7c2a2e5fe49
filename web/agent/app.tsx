import { Headset } from "lucide-react";
import type { ReactNode } from "react";
import { Route } from "wouter";
import { DemoCast } from "../account/entry-page.tsx";
import { Desk } from "../account/sidebar-layout.tsx";
import { SignedIn, useViewer } from "../account/signed-in.tsx";
import { KeySignIn } from "../partner/key-sign-in.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { Calls } from "./calls.tsx";
import { Supervision } from "./supervision.tsx";

export default function AgentApp(): ReactNode {
  return (
    <SignedIn
      app="agent"
      kind="PARTNER"
      signIn={(session) => (
        <KeySignIn
          session={session}
          lead="For agents who call the chain's customers."
          grantor="your employer"
          chainHint="Your employer gives you this."
        >
          <DemoCast session={session} roles={["Agent"]} />
        </KeySignIn>
      )}
    >
      <AgentDesk />
    </SignedIn>
  );
}

function AgentDesk(): ReactNode {
  const page = useViewer().rights.includes("WORK_PERFORM") ? (
    <Calls />
  ) : (
    <Page title="Calls">
      <Empty icon={Headset} title="Your grant does not cover work on customers" />
    </Page>
  );
  return (
    <Desk app="Agent" sections={[{ path: "/", label: "Calls", icon: Headset, page }]}>
      <Route path="/supervise/:id">{({ id }) => <Supervision campaignId={id} />}</Route>
    </Desk>
  );
}
