import type { ReactNode } from "react";
import { useState } from "react";
import { Doorway } from "../account/entry-page.tsx";
import { exchange } from "../api/grant-exchange.ts";
import type { Session } from "../api/session.ts";
import { Action } from "../ui/action-button.tsx";
import { Field, Form } from "../ui/form.tsx";
import { holderFrom, makeKey } from "./key-files.ts";

interface Props {
  session: Session;
  lead: string;
  /** Who signs a grant for a new key. */
  grantor: string;
  chainHint: string;
  children: ReactNode;
}

/** The way in for the holder of a grant. */
export function KeySignIn({ session, lead, grantor, chainHint, children }: Props): ReactNode {
  const [publicKey, setPublicKey] = useState<string>();
  return (
    <Doorway title="Sign in with your key" lead={`${lead} The key stays in this tab.`}>
      {!isSecureContext && <p className="notice">A browser can use a key only on a page that is on HTTPS.</p>}
      <Form
        className="card stack"
        submit="Sign in"
        onSubmit={async (values) =>
          (session.credentials = await exchange(await holderFrom(values.file("key"), values.file("chain"))))
        }
      >
        <Field name="key" label="Key file" type="file" required />
        <Field name="chain" label="Chain file" type="file" hint={chainHint} />
      </Form>
      {publicKey ? (
        <Field
          name="publicKey"
          label="Your public key"
          hint={`Send this to ${grantor}, and keep the file that was saved to yourself.`}
          value={publicKey}
          readOnly
        />
      ) : (
        <Action look="quiet" run={async () => setPublicKey((await makeKey()).x)}>
          I have no key yet
        </Action>
      )}
      {children}
    </Doorway>
  );
}
