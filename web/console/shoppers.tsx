import { useApolloClient } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import {
  ShopperByEmailDocument,
  type ShopperByEmailQuery,
  ShopperSegmentSetDocument,
} from "../../generated/operations/web.ts";
import { Refused, useAction } from "../api/use-action.ts";
import { Page } from "../ui/desk.tsx";
import { Field, Form, type Values } from "../ui/form.tsx";

export function Shoppers(): ReactNode {
  const apollo = useApolloClient();
  const setSegment = useAction(ShopperSegmentSetDocument);
  const [shopper, setShopper] = useState<ShopperByEmailQuery["shopper"]>();

  async function find(values: Values): Promise<void> {
    const { data } = await apollo.query({
      query: ShopperByEmailDocument,
      variables: { email: values.text("email") },
      fetchPolicy: "no-cache",
    });
    setShopper(data?.shopper);
    if (!data?.shopper)
      throw new Refused({ field: ["input", "email"], message: "No shopper signs in with this address." });
  }

  return (
    <Page title="Shoppers" lead="There is no list to browse. Each look-up goes into the audit log.">
      <div className="columns broad">
        <Form className="card stack" submit="Find" onSubmit={find}>
          <Field name="email" label="The shopper's e-mail address" type="email" autoComplete="off" required />
        </Form>
        <div aria-live="polite">
          {shopper && (
            <Form
              key={shopper.id}
              className="card stack"
              submit="Save"
              success="Saved."
              onSubmit={(values) =>
                setSegment({ input: { shopperId: shopper.id ?? "", segment: values.optional("segment") } })
              }
            >
              <h2>{[shopper.firstName, shopper.lastName].join(" ").trim() || "No name given"}</h2>
              <Field
                name="segment"
                label="Segment"
                hint="Such as FREQUENT. Campaigns can ask for it."
                defaultValue={shopper.segment ?? ""}
              />
            </Form>
          )}
        </div>
      </div>
    </Page>
  );
}
