import { useQuery } from "@apollo/client/react";
import { Handshake } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import {
  BrandAssignDocument,
  BrandsDocument,
  GrantsDocument,
  PartnerDocument,
  PartnerInviteDocument,
  PartnersDocument,
  SubscriberAddDocument,
  SubscriberRemoveDocument,
  SubscribersDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { DelegationTree } from "../grants/tree.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";
import { ContractCard, NewContract } from "./contracts.tsx";

export function Partners(): ReactNode {
  const partners = useList(PartnersDocument, {});
  const brands = useList(BrandsDocument, {}, { allPages: true }).data ?? [];
  const invite = useAction(PartnerInviteDocument);
  return (
    <Page
      title="Partners"
      actions={
        <Dialog title="Invite a partner" variant="primary">
          {(close) => (
            <Form
              submit="Invite"
              onSubmit={(values) =>
                invite({ input: { name: values.text("name") } })
                  .then(partners.refetch)
                  .then(close)
              }
            >
              <Field
                name="name"
                label="Name"
                hint={`Ask the partner to create a key at ${location.origin}/partner, and to send you the public key.`}
                required
              />
            </Form>
          )}
        </Dialog>
      }
    >
      <ListTable
        caption="List of partners"
        list={partners}
        keyOf={(partner) => partner.id}
        empty={<Empty icon={Handshake} title="No partners yet" />}
        columns={{
          Partner: ({ id, name }) => <Link href={`/partners/${id}`}>{name}</Link>,
          Brands: ({ id }) =>
            brands
              .filter((brand) => brand.organization?.id === id)
              .map((brand) => brand.name)
              .join(", "),
        }}
      />
    </Page>
  );
}

export function PartnerPage({ id: organizationId }: { id: string }): ReactNode {
  const partner = useQuery(PartnerDocument, { variables: { id: organizationId }, fetchPolicy: "no-cache" });
  const grants = useList(GrantsDocument, { organizationId }, { allPages: true });
  const subscribers = useList(SubscribersDocument, {}, { allPages: true });
  const add = useAction(SubscriberAddDocument);
  const remove = useAction(SubscriberRemoveDocument);
  const subscriber = { input: { organizationId, channel: "INTENTS" as const } };
  const subscribes = subscribers.data?.some(
    ({ channel, organization }) => channel === "INTENTS" && organization.id === organizationId,
  );
  const refresh = (): Promise<unknown> => Promise.all([partner.refetch(), grants.refetch(), subscribers.refetch()]);

  return (
    <Loaded query={partner}>
      {({ organization, contracts }) => (
        <Page
          title={organization?.name ?? "Partner not found"}
          actions={
            <Dialog title="Sign a contract" variant="primary">
              {(close) => (
                <NewContract organizationId={organizationId} done={() => add(subscriber).then(refresh).then(close)} />
              )}
            </Dialog>
          }
        >
          {contracts.nodes.length === 0 && <p className="notice">Without a contract, this partner can do nothing.</p>}
          {contracts.nodes.map((contract) => (
            <ContractCard key={contract.id} contract={contract} refresh={refresh} />
          ))}
          <div className="columns broad">
            <Brands organizationId={organizationId} />
            <section className="card stack">
              <h2>Queues and webhooks</h2>
              <p className="muted">
                {subscribes
                  ? "This partner may receive intents through queues and webhooks."
                  : "This partner receives intents only while it is connected."}
              </p>
              <div className="row">
                <ActionButton
                  confirm={subscribes ? "Remove this partner's queues and webhooks?" : undefined}
                  run={() => (subscribes ? remove : add)(subscriber).then(refresh)}
                >
                  {subscribes ? "Remove as a subscriber" : "Add as a subscriber"}
                </ActionButton>
              </div>
            </section>
          </div>
          <h2>Subcontractors and other grant holders</h2>
          <DelegationTree grants={grants} />
        </Page>
      )}
    </Loaded>
  );
}

function Brands({ organizationId }: { organizationId: string }): ReactNode {
  const brands = useList(BrandsDocument, {}, { allPages: true });
  const assign = useAction(BrandAssignDocument);
  const own = brands.data?.filter((brand) => brand.organization?.id === organizationId) ?? [];
  return (
    <section className="card stack">
      <h2>Brands</h2>
      {own.map(({ handle, name }) => (
        <div key={handle} className="spread">
          {name}
          <ActionButton
            variant="small"
            label={`Unassign ${name}`}
            run={() => assign({ input: { brand: handle } }).then(brands.refetch)}
          >
            Unassign
          </ActionButton>
        </div>
      ))}
      <Form
        key={own.length}
        submit="Assign"
        onSubmit={(values) => assign({ input: { brand: values.text("brand"), organizationId } }).then(brands.refetch)}
      >
        <Field
          name="brand"
          label="Brand from the catalogue"
          hint="If another partner has this brand, it is reassigned."
          required
        />
      </Form>
    </section>
  );
}
