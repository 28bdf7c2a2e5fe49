import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { DetailsUpdateDocument, MyDetailsDocument } from "../../generated/operations/web.ts";
import { ChangePassword } from "../account/sign-in.tsx";
import { SignOut, useViewer } from "../account/signed-in.tsx";
import { useAction } from "../api/use-action.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form } from "../ui/form.tsx";
import { Loaded } from "../ui/states.tsx";
import { Sharing } from "./sharing.tsx";
import { Title } from "./title.tsx";

const DETAILS = [
  { name: "firstName", label: "First name", autoComplete: "given-name" },
  { name: "lastName", label: "Last name", autoComplete: "family-name" },
  { name: "email", label: "E-mail address for contact", autoComplete: "email", type: "email" },
  { name: "phone", label: "Phone number", autoComplete: "tel", type: "tel" },
  { name: "postcode", label: "Postcode", autoComplete: "postal-code" },
] as const;

export function Account(): ReactNode {
  const details = useQuery(MyDetailsDocument, { fetchPolicy: "no-cache" });
  const update = useAction(DetailsUpdateDocument);

  return (
    <>
      <Title lead={useViewer().email}>Your account</Title>
      <section className="card stack">
        <h2>What brands may know</h2>
        <p className="small muted">
          A brand hears that someone scanned its product, and not who. Tick what it may also know, to make you a better
          offer.
        </p>
        <Sharing purpose="OFFERS" />
      </section>
      <section className="card stack">
        <h2>What staff may know</h2>
        <p className="small muted">Only whoever comes to help you, and only until they have.</p>
        <Sharing purpose="ADVICE" />
      </section>
      <section className="card stack">
        <h2>Your details</h2>
        <Loaded query={details}>
          {({ myDetails }) => (
            <Form
              submit="Save"
              success="Saved."
              onSubmit={(values) =>
                update({ input: Object.fromEntries(DETAILS.map(({ name }) => [name, values.optional(name)])) })
              }
            >
              {DETAILS.map((detail) => (
                <Field key={detail.name} {...detail} defaultValue={myDetails[detail.name] ?? ""} />
              ))}
            </Form>
          )}
        </Loaded>
      </section>
      <Dialog title="Change password">{() => <ChangePassword />}</Dialog>
      <SignOut />
    </>
  );
}
