import type { ReactNode } from "react";
import { useState } from "react";
import { EntryPage } from "../account/entry-page.tsx";
import { exchangeGrantForToken } from "../api/grant-exchange.ts";
import type { Session } from "../api/session.ts";
import { ActionButton } from "../ui/action-button.tsx";
import { Field, Form } from "../ui/form.tsx";
import { generateAndDownloadKey, readGrantHolder } from "./key-files.ts";

interface Props {
  session: Session;
  lead: string;
  /** The party to send a new public key to, as the page names it, such as "your employer". */
  grantor: string;
  grantChainHint: string;
  children: ReactNode;
}

/** The sign-in page for grant holders: partners, subcontractors and call agents. */
export function KeySignIn({ session, lead, grantor, grantChainHint, children }: Props): ReactNode {
  const [publicKey, setPublicKey] = useState<string>();
  return (
    <EntryPage title="Sign in with your key" lead={`${lead} The key stays in this tab.`}>
      {!isSecureContext && <p className="notice">Signing in with a key works only on a secure (HTTPS) page.</p>}
      <Form
        className="card stack"
        submit="Sign in"
        onSubmit={async (values) =>
          (session.credentials = await exchangeGrantForToken(
            await readGrantHolder(values.file("key"), values.file("chain")),
          ))
        }
      >
        <Field name="key" label="Key file" type="file" required />
        <Field name="chain" label="Grant chain file" type="file" hint={grantChainHint} />
      </Form>
      {publicKey ? (
        <Field
          name="publicKey"
          label="Your public key"
          hint={`Send this to ${grantor}. Keep the downloaded key file secret.`}
          value={publicKey}
          readOnly
        />
      ) : (
        <ActionButton variant="quiet" run={async () => setPublicKey((await generateAndDownloadKey()).x)}>
          Create a new key
        </ActionButton>
      )}
      {children}
    </EntryPage>
  );
}
