// Password reset and e-mail verification, which both work through a link sent by e-mail.
import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState, useSyncExternalStore } from "react";
import {
  EmailVerificationSendDocument,
  EmailVerifyDocument,
  PasswordResetDocument,
  PasswordResetSendDocument,
  SignInOptionsDocument,
} from "../../generated/operations/web.ts";
import { credentialsFrom } from "../api/connection.ts";
import type { Session } from "../api/session.ts";
import { useAction } from "../api/use-action.ts";
import { DemoMail } from "../demo/mailbox.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Form } from "../ui/form.tsx";
import { EntryPage } from "./entry-page.tsx";
import { EmailField, NewPasswordField } from "./fields.tsx";

function onHashChange(listener: () => void): () => void {
  addEventListener("hashchange", listener);
  return () => removeEventListener("hashchange", listener);
}

/** The code in the e-mailed link that opened the page. It is in the URL fragment, so it reaches no server log. */
export function useLinkCode(purpose: "verify" | "reset"): string | null {
  return useSyncExternalStore(onHashChange, () => new URLSearchParams(location.hash.slice(1)).get(purpose));
}

/** Reloads the app without the code in its URL. */
const reloadWithoutCode = (): void => location.replace(location.pathname);

function Back({ children, onClick = reloadWithoutCode }: { children: ReactNode; onClick?(): void }): ReactNode {
  return (
    <button type="button" className="button quiet" onClick={onClick}>
      {children}
    </button>
  );
}

export function ForgotPassword({ onBack }: { onBack(): void }): ReactNode {
  const send = useAction(PasswordResetSendDocument);
  const [sentTo, setSentTo] = useState<string>();
  return (
    <EntryPage title="Reset your password" lead="We will send you a link by e-mail.">
      <div className="card stack">
        <Form
          submit="Send the link"
          success="If this address has an account with a password, we have sent the link."
          onSubmit={(values) =>
            send({ input: { email: values.text("email") } }).then(() => setSentTo(values.text("email")))
          }
        >
          <EmailField />
        </Form>
        <Back onClick={onBack}>Back to sign-in</Back>
      </div>
      {sentTo && <DemoMail to={sentTo} />}
    </EntryPage>
  );
}

export function ResetPassword({ session, code }: { session: Session; code: string }): ReactNode {
  const reset = useAction(PasswordResetDocument);
  return (
    <EntryPage title="Choose a new password" lead="Every other device will be signed out.">
      <div className="card stack">
        <Form
          submit="Save and sign in"
          onSubmit={async (values) => {
            session.credentials = credentialsFrom(
              await reset({ input: { code, newPassword: values.text("newPassword") } }),
            );
            reloadWithoutCode();
          }}
        >
          <NewPasswordField name="newPassword" label="New password" />
        </Form>
        <Back>Not now</Back>
      </div>
    </EntryPage>
  );
}

export function VerifyEmail({ email, code }: { email: string; code: string }): ReactNode {
  const verify = useAction(EmailVerifyDocument);
  return (
    <EntryPage title="Verify your e-mail address" lead={`You are signed in as ${email}.`}>
      <div className="card stack">
        <ActionButton variant="primary" run={() => verify({ input: { code } }).then(reloadWithoutCode)}>
          Confirm my e-mail address
        </ActionButton>
        <Back>Not now</Back>
      </div>
    </EntryPage>
  );
}

/** Offers to send a verification link. Shows nothing if the server cannot send e-mail. */
export function UnverifiedEmailNotice({ email }: { email: string }): ReactNode {
  const send = useAction(EmailVerificationSendDocument);
  const [isSent, setSent] = useState(false);
  return (
    useQuery(SignInOptionsDocument).data?.sendsMail && (
      <>
        <div className="card stack">
          <p role="status">{isSent ? "We have sent the link." : "Your e-mail address is not verified yet."}</p>
          <ActionButton run={() => send({}).then(() => setSent(true))}>Send a verification link</ActionButton>
        </div>
        <DemoMail to={email} />
      </>
    )
  );
}
