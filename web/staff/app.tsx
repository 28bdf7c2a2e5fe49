import { DoorOpen, MessageCircleQuestionMark } from "lucide-react";
import type { ReactNode } from "react";
import { SidebarLayout } from "../account/sidebar-layout.tsx";
import { SignIn } from "../account/sign-in.tsx";
import { SignedIn } from "../account/signed-in.tsx";
import { Exit } from "./exit.tsx";
import { Floor } from "./floor.tsx";

export default function StaffApp(): ReactNode {
  return (
    <SignedIn
      app="staff"
      kind="STAFF"
      signIn={(session) => <SignIn session={session} demoRole="Staff" lead="For staff on the shop floor." />}
    >
      <SidebarLayout
        app="Staff"
        sections={[
          { path: "/", label: "Requests", icon: MessageCircleQuestionMark, page: <Floor /> },
          { path: "/exit", label: "Exit check", icon: DoorOpen, page: <Exit /> },
        ]}
      />
    </SignedIn>
  );
}
