import { useQuery } from "@apollo/client/react";
import { PackageSearch } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import {
  ConsentSetDocument,
  IdentityClaimDocument,
  IdentityLinkRejectDocument,
  MyLinksDocument,
  type MyLinksQuery,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { formatWarranty, propertyLabel } from "../identification/labels.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Field, Form } from "../ui/form.tsx";
import { useRetailerName } from "../ui/retailer.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { Title } from "./title.tsx";

const POLL_EVERY_MS = 3000;

export default function RegisteredProducts(): ReactNode {
  const query = useQuery(MyLinksDocument, { fetchPolicy: "no-cache" });
  const consent = useAction(ConsentSetDocument);
  const claim = useAction(IdentityClaimDocument);
  const retailer = useRetailerName();
  // A supplier's records may arrive after the shopper has agreed.
  const { data, startPolling, stopPolling } = query;
  const isSearching =
    data?.myIdentityLinks.length === 0 &&
    data.myConsents.some(({ purpose, granted }) => purpose === "IDENTIFICATION" && granted);
  useEffect(() => {
    if (!isSearching) return;
    startPolling(POLL_EVERY_MS);
    return stopPolling;
  }, [isSearching, startPolling, stopPolling]);
  const choose = (purpose: string, category: string, granted: boolean): Promise<unknown> =>
    consent({ input: { purpose, categories: [category], granted } }).then(() => query.refetch());
  return (
    <>
      <Title
        lead={`${retailer} can look for you in the records that brands share with it. Your details stay here, and no brand is told.`}
      >
        Registered products
      </Title>
      <Loaded query={query}>
        {({ myConsents, myDetails, myIdentityLinks: links }) => {
          const agreesTo = (purpose: string): boolean =>
            myConsents.some((each) => each.purpose === purpose && each.category === "REGISTRATIONS" && each.granted);
          if (!agreesTo("IDENTIFICATION"))
            return (
              <ActionButton variant="primary wide" run={() => choose("IDENTIFICATION", "PERSONAL_DATA", true)}>
                Find my registered products
              </ActionButton>
            );
          return (
            <>
              {links.map((link) => (
                <Supplier key={link.id} link={link} changed={() => query.refetch()} />
              ))}
              {links.length === 0 && (
                <Empty icon={PackageSearch} title="Nothing has been found yet">
                  {myDetails.vouched.length === 0
                    ? "We search only with details that the store has checked. Ask at the service desk, or use a brand's code."
                    : "We will keep looking."}
                </Empty>
              )}
              {links.length > 0 && (
                <ActionButton variant="wide" run={() => choose("ADVICE", "REGISTRATIONS", !agreesTo("ADVICE"))}>
                  {agreesTo("ADVICE") ? "Hide these from staff who help me" : "Show these to staff who help me"}
                </ActionButton>
              )}
              <Form
                className="card stack"
                submit="Link"
                success="Linked."
                onSubmit={(values) => claim({ input: { code: values.text("code") } }).then(() => query.refetch())}
              >
                <Field
                  name="code"
                  label="Code from a brand"
                  hint="It may be on your warranty card."
                  autoComplete="off"
                  required
                />
              </Form>
              <ActionButton variant="danger wide" run={() => choose("IDENTIFICATION", "PERSONAL_DATA", false)}>
                Stop searching and delete the results
              </ActionButton>
            </>
          );
        }}
      </Loaded>
    </>
  );
}

function Supplier({
  link: { id: linkId, organization, state, evidence, registrations },
  changed,
}: {
  link: MyLinksQuery["myIdentityLinks"][number];
  changed(): Promise<unknown>;
}): ReactNode {
  const reject = useAction(IdentityLinkRejectDocument);
  const matchingProperties = evidence
    .filter(({ weight }) => weight > 0)
    .map(({ property }) => propertyLabel(property).toLowerCase());
  return (
    <section className="card stack">
      <h2>{organization.name}</h2>
      <ul className="lines">
        {registrations.map((registration) => (
          <li key={registration.product.gtin + registration.registeredOn}>
            <strong>{registration.product.name}</strong>
            <p className="small muted">{formatWarranty(registration)}</p>
          </li>
        ))}
      </ul>
      <p className="small muted">
        Found by your {state === "CLAIMED" ? "code" : new Intl.ListFormat("en").format(matchingProperties)}.
      </p>
      <ActionButton
        variant="small"
        confirm="This cannot be undone. Is it someone else's record?"
        run={() => reject({ input: { linkId } }).then(changed)}
      >
        This is not me
      </ActionButton>
    </section>
  );
}
