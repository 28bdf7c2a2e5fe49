import { Dashboard } from "../insight/dashboard.tsx";
import { MembershipTerms } from "../memberships/terms.tsx";
import { OrganizationWallet } from "../wallet/organization.tsx";
import { ServiceAgreements } from "./agreements.tsx";
import { Alerts } from "./alerts.tsx";
import { AuditLog } from "./audit.tsx";
import { Files } from "./files.tsx";
import { Identification } from "./identification.tsx";
import { PartnerPage, Partners } from "./partners.tsx";
import { Payments } from "./payments.tsx";
import { TiersAndRegions } from "./tiers-and-regions.tsx";
import { OutsourcedWork, WorkPage } from "./work.tsx";
import "./console.css";
import { useQuery } from "@apollo/client/react";
import {
  ChartColumn,
  FileSignature,
  FileUp,
  Footprints,
  Handshake,
  Headset,
  IdCard,
  Landmark,
  Layers,
  Megaphone,
  Package,
  Palette,
  ReceiptText,
  ScrollText,
  Siren,
  Store,
  UserRoundCheck,
  UserRoundSearch,
  Users,
  Wallet,
} from "lucide-react";
import type { ReactNode } from "react";
import { Route } from "wouter";
import { SetupCompleteDocument, SetupNeededDocument } from "../../generated/operations/web.ts";
import { EntryPage } from "../account/entry-page.tsx";
import { EmailField, NewPasswordField } from "../account/fields.tsx";
import type { Section } from "../account/sidebar-layout.tsx";
import { SidebarLayout } from "../account/sidebar-layout.tsx";
import { SignIn } from "../account/sign-in.tsx";
import { SignedIn } from "../account/signed-in.tsx";
import { credentialsFrom } from "../api/connection.ts";
import type { Session } from "../api/session.ts";
import { useAction } from "../api/use-action.ts";
import { CampaignEditor } from "../campaigns/editor.tsx";
import { SUBGRAPH_ROUTES, SUBGRAPHS_SECTION } from "../subgraphs/routes.tsx";
import { Field, Form } from "../ui/form.tsx";
import { Loaded } from "../ui/states.tsx";
import { Appearance } from "./appearance.tsx";
import { RetailerCampaigns } from "./campaigns.tsx";
import { Catalogue } from "./catalogue.tsx";
import { Shoppers } from "./shoppers.tsx";
import { EntranceSign, ShelfLabels } from "./signs-and-labels.tsx";
import { StaffAndTills } from "./staff-and-tills.tsx";
import { Statements } from "./statements.tsx";
import { Stores } from "./stores.tsx";
import { Timeline } from "./timeline.tsx";
import { Visits } from "./visits.tsx";

const SECTIONS: Section[] = [
  { path: "/", label: "Dashboard", icon: ChartColumn, page: <Dashboard /> },
  { path: "/visits", label: "Visits", icon: Footprints, page: <Visits /> },
  { path: "/stores", label: "Stores", icon: Store, page: <Stores /> },
  { path: "/people", label: "Staff and tills", icon: Users, page: <StaffAndTills /> },
  { path: "/catalogue", label: "Catalogue", icon: Package, page: <Catalogue /> },
  { path: "/files", label: "Import and export", icon: FileUp, page: <Files /> },
  { path: "/campaigns", label: "Campaigns", icon: Megaphone, page: <RetailerCampaigns /> },
  { path: "/statements", label: "Statements", icon: ReceiptText, page: <Statements /> },
  { path: "/benefits", label: "Member benefits", icon: IdCard, page: <MembershipTerms /> },
  { path: "/payments", label: "Payments", icon: Landmark, page: <Payments /> },
  { path: "/partners", label: "Partners", icon: Handshake, page: <Partners /> },
  { path: "/tiers", label: "Tiers and regions", icon: Layers, page: <TiersAndRegions /> },
  SUBGRAPHS_SECTION,
  { path: "/shoppers", label: "Shoppers", icon: UserRoundSearch, page: <Shoppers /> },
  { path: "/matching", label: "Record matching", icon: UserRoundCheck, page: <Identification /> },
  { path: "/wallet", label: "Wallet and agents", icon: Wallet, page: <OrganizationWallet /> },
  { path: "/agreements", label: "Agreements", icon: FileSignature, page: <ServiceAgreements /> },
  { path: "/work", label: "Outsourced work", icon: Headset, page: <OutsourcedWork /> },
  { path: "/audit", label: "Audit log", icon: ScrollText, page: <AuditLog /> },
  { path: "/alerts", label: "Alerts", icon: Siren, page: <Alerts /> },
  { path: "/look", label: "Appearance", icon: Palette, page: <Appearance /> },
];

export default function ConsoleApp(): ReactNode {
  return (
    <SignedIn app="console" kind="ADMIN" signIn={(session) => <SetupOrSignIn session={session} />}>
      <SidebarLayout app="Console" sections={SECTIONS}>
        <Route path="/visits/:id">{({ id }) => <Timeline id={id} />}</Route>
        <Route path="/campaigns/:id">{({ id }) => <CampaignEditor id={id} />}</Route>
        <Route path="/work/:id">{({ id }) => <WorkPage id={id} />}</Route>
        <Route path="/partners/:id">{({ id }) => <PartnerPage id={id} />}</Route>
        <Route path="/stores/:id/sign">{({ id }) => <EntranceSign storeId={id} />}</Route>
        <Route path="/stores/:id/labels">{({ id }) => <ShelfLabels storeId={id} />}</Route>
        {SUBGRAPH_ROUTES}
      </SidebarLayout>
    </SignedIn>
  );
}

function SetupOrSignIn({ session }: { session: Session }): ReactNode {
  const complete = useAction(SetupCompleteDocument);
  return (
    <Loaded query={useQuery(SetupNeededDocument, { fetchPolicy: "no-cache" })}>
      {({ setupNeeded }) =>
        setupNeeded ? (
          <EntryPage title="Create the first administrator" lead="The server printed a one-time code when it started.">
            <Form
              className="card stack"
              submit="Create administrator"
              onSubmit={async (values) => {
                const input = {
                  code: values.text("code"),
                  name: values.text("name"),
                  email: values.text("email"),
                  password: values.text("password"),
                };
                session.credentials = credentialsFrom(await complete({ input }));
              }}
            >
              <Field name="code" label="One-time code" autoComplete="off" required />
              <Field name="name" label="Your name" autoComplete="name" required />
              <EmailField />
              <NewPasswordField />
            </Form>
          </EntryPage>
        ) : (
          <SignIn session={session} demoRole="Administrator" lead="For the retailer's administrators." />
        )
      }
    </Loaded>
  );
}
