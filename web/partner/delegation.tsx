import type { ReactNode } from "react";
import { delegate } from "../../domain/grants/grant.ts";
import { GrantRegisterDocument, GrantsDocument } from "../../generated/operations/web.ts";
import { limitsSchema } from "../../platform/access/limits.ts";
import { publicKeyText } from "../../platform/crypto/jwk.ts";
import { useConnection } from "../api/connected.tsx";
import { RefusalError, useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { readTerms, TermsFields } from "../grants/terms.tsx";
import { DelegationTree } from "../grants/tree.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { download } from "../ui/download.ts";
import { Checkbox, Field, Form, type FormValues } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";

export function Delegation(): ReactNode {
  const { credentials } = useConnection().session;
  const grants = useList(GrantsDocument, {}, { allPages: true });
  const register = useAction(GrantRegisterDocument);

  async function sign(values: FormValues): Promise<unknown> {
    const publicKey = publicKeyText.safeParse(values.optional("publicKey")).data;
    if (!publicKey)
      throw new RefusalError({
        field: ["input", "publicKey"],
        message: "A public key is 43 letters, digits, hyphens and underscores.",
      });
    if (!credentials || !("key" in credentials))
      throw new RefusalError({ message: "Sign in with your key to delegate." });
    const { rights, limits } = readTerms(values);
    const terms = {
      holder: values.text("holder"),
      publicKey,
      rights,
      inHouse: values.has("inHouse"),
      limits: limitsSchema.parse(limits),
      expiresAt: new Date(`${values.text("until")}T23:59:59`),
    };
    const grantChain = await delegate(credentials.chain, credentials.key, terms);
    await register({ input: { chain: grantChain } });
    download("subcontractor.chain", "application/octet-stream", JSON.stringify(grantChain));
    return grants.refetch();
  }

  return (
    <Page
      title="Delegation"
      lead="A subcontractor can never do more than you can."
      actions={
        <Dialog title="Delegate" variant="primary">
          {(close) => (
            <Form submit="Sign and download the grant chain" onSubmit={(values) => sign(values).then(close)}>
              <div className="columns">
                <Field name="holder" label="Grant holder's name" maxLength={120} required />
                <Field name="until" label="Valid until" type="date" required />
              </div>
              <Field name="publicKey" label="Grant holder's public key" autoComplete="off" required />
              <Checkbox name="inHouse" label="This is our own staff or software, not another company" />
              <TermsFields rights={["INTENTS_READ", "OFFERS_PUBLISH"]} limits={{}} />
            </Form>
          )}
        </Dialog>
      }
    >
      <DelegationTree grants={grants} />
    </Page>
  );
}
