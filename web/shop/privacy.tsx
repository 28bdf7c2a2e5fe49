import { useQuery } from "@apollo/client/react";
import { EyeOff } from "lucide-react";
import type { ReactNode } from "react";
import { Redirect } from "wouter";
import {
  MyDisclosuresDocument,
  type MyDisclosuresQuery,
  PrivacyNoticeDocument,
  type PrivacyNoticeQuery,
} from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { useList } from "../api/use-list.ts";
import { useVocabulary } from "../privacy/use-vocabulary.ts";
import { formatDate, formatTime } from "../ui/format.ts";
import { useRetailerName } from "../ui/retailer.tsx";
import { Badge, Empty, Loaded } from "../ui/states.tsx";
import { LoadedList } from "../ui/table.tsx";
import { OwnData } from "./own-data.tsx";
import { Sharing } from "./sharing.tsx";
import { Title } from "./title.tsx";

export function Privacy(): ReactNode {
  // A guest shares nothing, and finds export and erasure on the account page.
  if (!useViewer().email) return <Redirect to="/account" replace />;
  return <Choices />;
}

function Choices(): ReactNode {
  return (
    <>
      <Title lead="A brand learns that someone scanned its product, but not who. Partners learn more only if you allow it here.">
        Your privacy
      </Title>
      <Loaded query={useQuery(PrivacyNoticeDocument, { fetchPolicy: "no-cache" })}>
        {({ privacyNotice }) => (
          <>
            <Notice {...privacyNotice} />
            <Sharing notice={privacyNotice} />
          </>
        )}
      </Loaded>
      <h2>Who has seen your data</h2>
      <Disclosures />
      <OwnData />
    </>
  );
}

function Notice({ uses, partners, campaigns }: PrivacyNoticeQuery["privacyNotice"]): ReactNode {
  const { labelsOf } = useVocabulary();
  const retailer = useRetailerName();
  return (
    <details className="card">
      <summary>Who may receive your data, and why</summary>
      <ul className="lines small">
        {uses.map(({ purpose, byPartners, always, byConsent }) => (
          <li key={purpose + byPartners}>
            <strong>
              {labelsOf(purpose)}: {byPartners ? "partners" : retailer}
            </strong>
            {always.length > 0 && <p>Always: {labelsOf(always)}.</p>}
            {byConsent.length > 0 && <p>Only if you agree: {labelsOf(byConsent)}.</p>}
          </li>
        ))}
        <li>
          <strong>Partners</strong>
          {partners.map(({ organization, trusted }) => (
            <p key={organization.id}>
              {organization.name} {trusted && <Badge tone="good">Trusted by {retailer}</Badge>}
            </p>
          ))}
        </li>
        {campaigns.map(({ id, name, organization, deletionDueAt }) => (
          <li key={id}>
            <strong>{name}</strong>
            <p>
              {organization.name} sees only what each step of a call needs, and must delete it by{" "}
              {formatDate(deletionDueAt)}.
            </p>
          </li>
        ))}
      </ul>
    </details>
  );
}

type Disclosure = MyDisclosuresQuery["list"]["nodes"][number];

function Disclosures(): ReactNode {
  const { labelsOf } = useVocabulary();
  function recipientOf({ service, toPerson, organization, subcontractor, role }: Disclosure): string {
    if (service) return `${service}, a service that your wallet uses`;
    if (toPerson) return "Someone who has your wallet's code";
    return [organization.name, subcontractor, role && labelsOf(role)].filter(Boolean).join(" › ");
  }
  return (
    <LoadedList
      list={useList(MyDisclosuresDocument, {})}
      empty={<Empty icon={EyeOff} title="Nobody has seen your data" />}
    >
      {(rows) => (
        <ul className="card lines">
          {rows.map((row) => (
            <li key={row.id}>
              <strong>{recipientOf(row)}</strong>
              <p className="small">{labelsOf(row.released)}</p>
              <p className="small muted">
                {row.campaign?.name ?? labelsOf(row.purpose)} · {formatTime(row.at)}
              </p>
            </li>
          ))}
        </ul>
      )}
    </LoadedList>
  );
}
