import { useApolloClient, useQuery } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import {
  CustomerEraseDocument,
  CustomerLinkDocument,
  DetailsVouchDocument,
  ShopperByEmailDocument,
  type ShopperByEmailQuery,
  ShopperDisabledDocument,
  ShopperDisabledSetDocument,
  ShopperSegmentSetDocument,
} from "../../generated/operations/web.ts";
import { RefusalError, useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { CheckboxGroup, Field, Form, type FormValues } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { BlockCard, LoyaltyCards } from "./loyalty-cards.tsx";

const CHECKABLE = [
  ["firstName", "First name"],
  ["lastName", "Last name"],
  ["birthDate", "Birth date"],
  ["email", "E-mail address"],
  ["phone", "Phone number"],
  ["address", "Street and town"],
  ["postcode", "Postcode"],
] as const;

export function Shoppers(): ReactNode {
  const apollo = useApolloClient();
  const setSegment = useAction(ShopperSegmentSetDocument);
  const link = useAction(CustomerLinkDocument);
  const erase = useAction(CustomerEraseDocument);
  const [shopper, setShopper] = useState<ShopperByEmailQuery["shopper"]>();
  const [email, setEmail] = useState("");

  async function find(values: FormValues): Promise<void> {
    const { data } = await apollo.query({
      query: ShopperByEmailDocument,
      variables: { email: values.text("email") },
      fetchPolicy: "no-cache",
    });
    setShopper(data?.shopper);
    setEmail(values.text("email"));
    if (!data?.shopper)
      throw new RefusalError({ field: ["input", "email"], message: "No shopper signs in with this address." });
  }

  return (
    <Page
      title="Shoppers"
      lead="Find a shopper by e-mail address. Each search is recorded in the audit log."
      actions={
        <>
          <Dialog title="Block a loyalty card">{() => <BlockCard />}</Dialog>
          <Dialog title="Erase a customer">
            {() => (
              <Form
                submit="Erase"
                success="Erased."
                onSubmit={(values) =>
                  erase({
                    input: { customerNumber: values.text("customerNumber"), confirmation: values.text("confirmation") },
                  })
                }
              >
                <Field
                  name="customerNumber"
                  label="Customer number"
                  hint="Remove them from your own system too, or the next import brings them back."
                  required
                />
                <Field name="confirmation" label="Type ERASE to confirm" autoComplete="off" required />
              </Form>
            )}
          </Dialog>
        </>
      }
    >
      <div className="columns broad">
        <Form className="card stack" submit="Find" onSubmit={find}>
          <Field name="email" label="Shopper's e-mail address" type="email" autoComplete="off" required />
        </Form>
        <div aria-live="polite">
          {shopper && (
            <Form
              key={shopper.id}
              className="card stack"
              submit="Save"
              success="Saved."
              onSubmit={async (values) => {
                const shopperId = shopper.id ?? "";
                const customerNumber = values.optional("customerNumber");
                if (customerNumber && customerNumber !== shopper.customerNumber)
                  await link({ input: { shopperId, customerNumber } });
                await setSegment({ input: { shopperId, segment: values.optional("segment") } });
              }}
            >
              <h2>{[shopper.firstName, shopper.lastName].join(" ").trim() || "No name given"}</h2>
              <Field
                name="segment"
                label="Segment"
                hint="Such as FREQUENT. Campaigns can target a segment."
                defaultValue={shopper.segment ?? ""}
              />
              <Field
                name="customerNumber"
                label="Customer number"
                hint="Check the shopper's identity first. This permanently links that customer's details and purchases to the account."
                defaultValue={shopper.customerNumber ?? ""}
                readOnly={Boolean(shopper.customerNumber)}
              />
            </Form>
          )}
        </div>
        {shopper?.id && <LoyaltyCards key={`cards ${shopper.id}`} shopperId={shopper.id} />}
        {shopper && <VerifyDetails key={shopper.id} shopper={shopper} />}
        {shopper && <DisableAccount email={email} />}
      </div>
    </Page>
  );
}

function VerifyDetails({ shopper }: { shopper: NonNullable<ShopperByEmailQuery["shopper"]> }): ReactNode {
  const vouch = useAction(DetailsVouchDocument);
  const filledDetails = CHECKABLE.filter(([name]) => shopper[name]);
  const checked = (values: FormValues): object =>
    Object.fromEntries(
      filledDetails.filter(([name]) => values.list("checked").includes(name)).map(([name]) => [name, shopper[name]]),
    );
  return (
    filledDetails.length > 0 && (
      <Form
        className="card stack"
        submit="Mark as verified"
        success="Verified."
        onSubmit={(values) => vouch({ input: { shopperId: shopper.id ?? "", details: checked(values) } })}
      >
        <CheckboxGroup
          name="checked"
          label="Details that you have seen proof of"
          hint="Only these are used to find the shopper in brands' records."
          options={filledDetails.map(([name, label]) => [name, `${label}: ${shopper[name]}`])}
        />
      </Form>
    )
  );
}

function DisableAccount({ email }: { email: string }): ReactNode {
  const { data, refetch } = useQuery(ShopperDisabledDocument, { variables: { email }, fetchPolicy: "no-cache" });
  const set = useAction(ShopperDisabledSetDocument);
  const isDisabled = data?.shopperDisabled ?? false;
  return (
    <div className="card stack">
      <p role="status">
        {isDisabled ? "This account is disabled." : "Disabling the account signs it out everywhere, at once."}
      </p>
      <ActionButton
        variant={isDisabled ? "" : "danger"}
        run={() => set({ input: { email, disabled: !isDisabled } }).then(() => refetch())}
      >
        {isDisabled ? "Enable the account" : "Disable the account"}
      </ActionButton>
    </div>
  );
}
