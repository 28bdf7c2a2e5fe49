import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState, useSyncExternalStore } from "react";
import {
  GuestStartDocument,
  PasswordChangeDocument,
  SessionStartDocument,
  ShopperSignUpDocument,
  SignInOptionsDocument,
} from "../../generated/operations/web.ts";
import { credentialsFrom } from "../api/connection.ts";
import type { Session } from "../api/session.ts";
import { useAction } from "../api/use-action.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Field, Form } from "../ui/form.tsx";
import { DemoSignIn, EntryPage } from "./entry-page.tsx";
import { EmailField, NewPasswordField } from "./fields.tsx";
import { ForgotPassword } from "./mailed-links.tsx";
import { ProviderSignIn } from "./provider.tsx";

/** The sign-in page. Shoppers can also create an account here, or continue as a guest. */
export function SignIn({
  session,
  lead,
  demoRole,
  allowsSignUp = false,
}: {
  session: Session;
  lead: string;
  /** In a demo, the users with this role can sign in with one click. */
  demoRole: string;
  allowsSignUp?: boolean;
}): ReactNode {
  const [isSigningUp, setSigningUp] = useState(false);
  const authenticate = useAction(isSigningUp ? ShopperSignUpDocument : SessionStartDocument);
  const startAsGuest = useAction(GuestStartDocument);
  const title = isSigningUp ? "Create an account" : "Sign in";
  const { signInProvider, sendsMail } = useQuery(SignInOptionsDocument).data ?? {};
  const [hasForgotten, setForgotten] = useState(false);
  // Subscribes to the notice: after an erasure, it can be set when this page is already showing.
  const notice = useSyncExternalStore(session.subscribe, () => session.notice);

  if (hasForgotten) return <ForgotPassword onBack={() => setForgotten(false)} />;
  return (
    <EntryPage title={title} lead={lead}>
      {notice && (
        <p className="notice" role="status">
          {notice}
        </p>
      )}
      {signInProvider && <ProviderSignIn session={session} name={signInProvider} signUp={allowsSignUp} />}
      <div className="card stack">
        <Form
          key={title}
          submit={isSigningUp ? "Create account" : "Sign in"}
          onSubmit={async (values) => {
            session.credentials = credentialsFrom(
              await authenticate({ input: { email: values.text("email"), password: values.text("password") } }),
            );
          }}
        >
          <EmailField />
          {isSigningUp ? (
            <NewPasswordField />
          ) : (
            <Field name="password" label="Password" type="password" autoComplete="current-password" required />
          )}
        </Form>
        {sendsMail && !isSigningUp && (
          <button type="button" className="button quiet" onClick={() => setForgotten(true)}>
            I forgot my password
          </button>
        )}
        {allowsSignUp && (
          <button type="button" className="button quiet" onClick={() => setSigningUp(!isSigningUp)}>
            {isSigningUp ? "I already have an account" : "Create an account"}
          </button>
        )}
        {allowsSignUp && (
          <ActionButton
            variant="quiet"
            run={async () => (session.credentials = credentialsFrom(await startAsGuest({})))}
          >
            Continue as a guest
          </ActionButton>
        )}
      </div>
      <DemoSignIn session={session} roles={[demoRole]} />
    </EntryPage>
  );
}

export function ChangePassword(): ReactNode {
  const change = useAction(PasswordChangeDocument);
  return (
    <Form
      submit="Change password"
      success="Password changed. Your other devices are signed out."
      onSubmit={(values) =>
        change({ input: { currentPassword: values.text("currentPassword"), newPassword: values.text("newPassword") } })
      }
    >
      <Field name="currentPassword" label="Current password" type="password" autoComplete="current-password" required />
      <NewPasswordField name="newPassword" label="New password" />
    </Form>
  );
}
