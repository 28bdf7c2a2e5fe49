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
import { propertyInWords, warrantyOf } from "../identification/labels.ts";
import { Action } from "../ui/action-button.tsx";
import { Field, Form } from "../ui/form.tsx";
import { useChainName } from "../ui/retailer.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { Title } from "./title.tsx";

const LOOK_EVERY_MS = 3000;

export default function RegisteredProducts(): ReactNode {
  const query = useQuery(MyLinksDocument, { fetchPolicy: "no-cache" });
  const consent = useAction(ConsentSetDocument);
  const claim = useAction(IdentityClaimDocument);
  const chain = useChainName();
  // A supplier's records may arrive after the shopper has agreed.
  const { data, startPolling, stopPolling } = query;
  const isLooking =
    data?.myIdentityLinks.length === 0 &&
    data.myConsents.some(({ purpose, granted }) => purpose === "IDENTIFICATION" && granted);
  useEffect(() => {
    if (!isLooking) return;
    startPolling(LOOK_EVERY_MS);
    return stopPolling;
  }, [isLooking, startPolling, stopPolling]);
  const choose = (purpose: string, category: string, granted: boolean): Promise<unknown> =>
    consent({ input: { purpose, categories: [category], granted } }).then(() => query.refetch());
  return (
    <>
      <Title
        lead={`${chain} can look for you in the records that brands share with it. Your details stay here, and no brand is told.`}
      >
        Registered products
      </Title>
      <Loaded query={query}>
        {({ myConsents, myDetails, myIdentityLinks: links }) => {
          const agreesTo = (purpose: string): boolean =>
            myConsents.some((each) => each.purpose === purpose && each.category === "REGISTRATIONS" && each.granted);
          if (!agreesTo("IDENTIFICATION"))
            return (
              <Action look="primary wide" run={() => choose("IDENTIFICATION", "PERSONAL_DATA", true)}>
                Find my registered products
              </Action>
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
                <Action look="wide" run={() => choose("ADVICE", "REGISTRATIONS", !agreesTo("ADVICE"))}>
                  {agreesTo("ADVICE") ? "Hide these from staff who help me" : "Show these to staff who help me"}
                </Action>
              )}
              <Form
                className="card stack"
                submit="Link"
                success="Linked."
                onSubmit={(values) => claim({ input: { code: values.text("code") } }).then(() => query.refetch())}
              >
                <Field
                  name="code"
                  label="A code from a brand"
                  hint="It may be on your warranty card."
                  autoComplete="off"
                  required
                />
              </Form>
              <Action look="danger wide" run={() => choose("IDENTIFICATION", "PERSONAL_DATA", false)}>
                Stop, and forget what was found
              </Action>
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
  const agreeing = evidence
    .filter(({ weight }) => weight > 0)
    .map(({ property }) => propertyInWords(property).toLowerCase());
  return (
    <section className="card stack">
      <h2>{organization.name}</h2>
      <ul className="lines">
        {registrations.map((registration) => (
          <li key={registration.product.gtin + registration.registeredOn}>
            <strong>{registration.product.name}</strong>
            <p className="small muted">{warrantyOf(registration)}</p>
          </li>
        ))}
      </ul>
      <p className="small muted">
        Found by your {state === "CLAIMED" ? "code" : new Intl.ListFormat("en").format(agreeing)}.
      </p>
      <Action
        look="small"
        confirm="This cannot be undone. Is it someone else's record?"
        run={() => reject({ input: { linkId } }).then(changed)}
      >
        This is not me
      </Action>
    </section>
  );
}
