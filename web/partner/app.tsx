import {
  ChartColumn,
  ChartLine,
  FileSignature,
  Handshake,
  Headset,
  IdCard,
  Megaphone,
  Network,
  Package,
  Radio,
  ReceiptText,
  ShieldCheck,
  Sparkles,
  UserRoundCheck,
  Wallet,
  Webhook,
} from "lucide-react";
import { type ReactNode, use } from "react";
import { Route } from "wouter";
import type { Right } from "../../generated/operations/web.ts";
import type { Section } from "../account/sidebar-layout.tsx";
import { SidebarLayout } from "../account/sidebar-layout.tsx";
import { SignedIn, useViewer } from "../account/signed-in.tsx";
import { exchangeGrantForToken } from "../api/grant-exchange.ts";
import type { Session } from "../api/session.ts";
import { CampaignEditor } from "../campaigns/editor.tsx";
import { loadDemo } from "../demo/demo.ts";
import { Dashboard } from "../insight/dashboard.tsx";
import { LiveIntents } from "../intents/live-intents.tsx";
import { MembershipTerms } from "../memberships/terms.tsx";
import { SUBGRAPH_ROUTES, SUBGRAPHS_SECTION } from "../subgraphs/routes.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Page } from "../ui/page.tsx";
import { OrganizationWallet } from "../wallet/organization.tsx";
import { AgreementsPage, PolicyPage } from "./agreements.tsx";
import { BrandCampaigns, PartnerStatement } from "./campaigns.tsx";
import { Content } from "./content.tsx";
import { ContractPage } from "./contract.tsx";
import { Customers } from "./customers.tsx";
import { Delegation } from "./delegation.tsx";
import { KeySignIn } from "./key-sign-in.tsx";
import { Members } from "./members.tsx";
import { Outcomes } from "./outcomes.tsx";
import { Webhooks } from "./webhooks.tsx";
import { Work } from "./work.tsx";

const INTENTS = (
  <Page title="Live intents" lead="Scans of your products, from the moment that you opened this page.">
    <div className="columns broad">
      <LiveIntents />
      <div />
    </div>
  </Page>
);

/** A section is shown only to a partner who has its `right` or its `alternativeRight`. */
const SECTIONS: (Section & { right: Right; alternativeRight?: Right })[] = [
  { path: "/", label: "Contract", icon: FileSignature, page: <ContractPage />, right: "GRANTS_REVOKE" },
  { path: "/dashboard", label: "Dashboard", icon: ChartLine, page: <Dashboard />, right: "OFFERS_PUBLISH" },
  { path: "/delegation", label: "Delegation", icon: Network, page: <Delegation />, right: "GRANTS_REVOKE" },
  { path: "/intents", label: "Live intents", icon: Radio, page: INTENTS, right: "INTENTS_READ" },
  {
    path: "/campaigns",
    label: "Campaigns",
    icon: Megaphone,
    page: <BrandCampaigns />,
    right: "BRAND_CAMPAIGNS_MANAGE",
  },
  { path: "/statement", label: "Statement", icon: ReceiptText, page: <PartnerStatement />, right: "OFFERS_PUBLISH" },
  { path: "/offers", label: "Offers", icon: ChartColumn, page: <Outcomes />, right: "OFFERS_PUBLISH" },
  { path: "/products", label: "Product content", icon: Package, page: <Content />, right: "CONTENT_MANAGE" },
  { ...SUBGRAPHS_SECTION, right: "CONTENT_MANAGE" },
  {
    path: "/customers",
    label: "Registered customers",
    icon: UserRoundCheck,
    page: <Customers />,
    right: "USER_MODELS_SHARE",
  },
  { path: "/wallet", label: "Wallet and agents", icon: Wallet, page: <OrganizationWallet />, right: "WALLETS_USE" },
  { path: "/webhooks", label: "Webhooks", icon: Webhook, page: <Webhooks />, right: "INTENTS_READ" },
  { path: "/policy", label: "Privacy policy", icon: ShieldCheck, page: <PolicyPage />, right: "PROFILES_READ" },
  { path: "/agreements", label: "Agreements", icon: Handshake, page: <AgreementsPage />, right: "WORK_MANAGE" },
  { path: "/work", label: "Outsourced work", icon: Headset, page: <Work />, right: "WORK_MANAGE" },
  { path: "/members", label: "Members", icon: IdCard, page: <Members />, right: "MEMBERS_MANAGE" },
  {
    path: "/benefits",
    label: "Member benefits",
    icon: Sparkles,
    page: <MembershipTerms />,
    right: "MEMBERS_MANAGE",
    alternativeRight: "BRAND_CAMPAIGNS_MANAGE",
  },
];

export default function PartnerApp(): ReactNode {
  return (
    <SignedIn app="partner" kind="PARTNER" signIn={(session) => <PartnerSignIn session={session} />}>
      <PartnerPages />
    </SignedIn>
  );
}

function PartnerPages(): ReactNode {
  const { rights } = useViewer();
  return (
    <SidebarLayout
      app="Partner"
      sections={SECTIONS.filter(
        ({ right, alternativeRight = right }) => rights.includes(right) || rights.includes(alternativeRight),
      )}
    >
      <Route path="/campaigns/:id">{({ id }) => <CampaignEditor id={id} />}</Route>
      {SUBGRAPH_ROUTES}
    </SidebarLayout>
  );
}

function PartnerSignIn({ session }: { session: Session }): ReactNode {
  const demo = use(loadDemo());
  return (
    <KeySignIn
      session={session}
      lead="For partners and their subcontractors."
      grantor="the retailer"
      grantChainHint="Only subcontractors need this file."
    >
      {Object.entries(demo?.keys ?? {}).map(([member, holder]) => (
        <ActionButton
          key={member}
          variant="wide"
          run={async () => (session.credentials = await exchangeGrantForToken(holder))}
        >
          Continue as {demo?.cast[member]?.name}, in the demo
        </ActionButton>
      ))}
    </KeySignIn>
  );
}
