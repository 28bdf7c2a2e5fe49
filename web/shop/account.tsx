import { useQuery } from "@apollo/client/react";
import { IdCard, PackageCheck, ShieldCheck, Wallet } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { DetailsUpdateDocument, MyDetailsDocument, ShopperSignUpDocument } from "../../generated/operations/web.ts";
import { EmailField, NewPasswordField } from "../account/fields.tsx";
import { UnverifiedEmailNotice } from "../account/mailed-links.tsx";
import { ChangePassword } from "../account/sign-in.tsx";
import { SignOut, useViewer } from "../account/signed-in.tsx";
import { useConnection } from "../api/connected.tsx";
import { credentialsFrom } from "../api/connection.ts";
import { useAction } from "../api/use-action.ts";
import { useVocabulary } from "../privacy/use-vocabulary.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, type FormValues, type Option, SelectField } from "../ui/form.tsx";
import { Loaded } from "../ui/states.tsx";
import { OwnData } from "./own-data.tsx";
import { RecommendationsSwitch } from "./recommendations.tsx";
import { Title } from "./title.tsx";

const DETAILS = [
  { name: "salutation", label: "Salutation", autoComplete: "honorific-prefix" },
  { name: "firstName", label: "First name", autoComplete: "given-name" },
  { name: "lastName", label: "Last name", autoComplete: "family-name" },
  { name: "email", label: "Contact e-mail address", autoComplete: "email", type: "email" },
  { name: "phone", label: "Phone number", autoComplete: "tel", type: "tel" },
  { name: "address", label: "Street and town", autoComplete: "street-address" },
  { name: "postcode", label: "Postcode", autoComplete: "postal-code" },
  { name: "birthDate", label: "Birth date", autoComplete: "bday", type: "date" },
  { name: "paymentReference", label: "Payment reference", autoComplete: "off", hint: "Such as “Visa ending 4242”." },
] as const;

export function Account(): ReactNode {
  const { email, emailVerified } = useViewer();
  return (
    <>
      <Title lead={email ?? "You are using the app as a guest."}>Your account</Title>
      {email && !emailVerified && <UnverifiedEmailNotice email={email} />}
      <Link href="/account/memberships" className="button wide">
        <IdCard size={18} /> Memberships
      </Link>
      {email ? <AccountDetails /> : <GuestSignUp />}
      <RecommendationsSwitch />
      {!email && <OwnData />}
      <SignOut />
    </>
  );
}

function GuestSignUp(): ReactNode {
  const { session } = useConnection();
  const signUp = useAction(ShopperSignUpDocument);
  async function submit(values: FormValues): Promise<void> {
    session.credentials = credentialsFrom(
      await signUp({ input: { email: values.text("email"), password: values.text("password") } }),
    );
    location.reload();
  }
  return (
    <Form className="card stack" submit="Create account" onSubmit={submit}>
      <p>
        As a guest, you lose your receipts and rebates after 30 days, or when you sign out. Create an account to keep
        them.
      </p>
      <EmailField />
      <NewPasswordField />
    </Form>
  );
}

function AccountDetails(): ReactNode {
  const details = useQuery(MyDetailsDocument, { fetchPolicy: "no-cache" });
  const { attributes } = useVocabulary();
  const update = useAction(DetailsUpdateDocument);
  return (
    <>
      <Link href="/account/wallet" className="button wide">
        <Wallet size={18} /> Wallet
      </Link>
      <Link href="/account/products" className="button wide">
        <PackageCheck size={18} /> Registered products
      </Link>
      <Link href="/account/privacy" className="button primary wide">
        <ShieldCheck size={18} /> Privacy and sharing
      </Link>
      <section className="card stack">
        <h2>Your details</h2>
        <Loaded query={details}>
          {({ myDetails }) => (
            <Form
              submit="Save"
              success="Saved."
              onSubmit={(values) =>
                update({
                  input: {
                    ...Object.fromEntries(DETAILS.map(({ name }) => [name, values.optional(name)])),
                    attributes: attributes.map(({ id }) => ({ attribute: id, value: values.optional(id) })),
                  },
                })
              }
            >
              {DETAILS.map((detail) => (
                <Field key={detail.name} {...detail} defaultValue={myDetails[detail.name] ?? ""} />
              ))}
              {attributes.map(({ id, label, ranges }) => (
                <SelectField
                  key={id}
                  name={id}
                  label={label}
                  options={[["", "Prefer not to say"], ...ranges.map((range): Option => [range, range])]}
                  defaultValue={myDetails.attributes.find(({ attribute }) => attribute === id)?.value}
                />
              ))}
            </Form>
          )}
        </Loaded>
      </section>
      <Dialog title="Change password">{() => <ChangePassword />}</Dialog>
    </>
  );
}
