import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { encryptionKey, generateEncryptionKey, signAgreement } from "../../domain/agreements/signature.ts";
import {
  type AgreementFragment,
  PartnerStandingDocument,
  PrivacyPolicySetDocument,
  PrivacyPreferencesDocument,
  ServiceAgreementSignDocument,
  ServiceAgreementsDocument,
} from "../../generated/operations/web.ts";
import { useConnection } from "../api/connected.tsx";
import { RefusalError, useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { Agreements, PolicyMatch } from "../privacy/agreements.tsx";
import { Vocabulary } from "../privacy/vocabulary.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { download } from "../ui/download.ts";
import { Field, Form, type FormValues, TextAreaField } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { readJsonFile } from "./key-files.ts";

const EXAMPLE =
  '{"statements": [{"purposes": ["TELEMARKETING"], "data": ["NAME", "CONTACT"], "recipients": ["ours"], "retention": "stated-purpose"}]}';

function Policy({ saved }: { saved?(): Promise<unknown> }): ReactNode {
  const standing = useQuery(PartnerStandingDocument, { fetchPolicy: "no-cache" });
  const setPolicy = useAction(PrivacyPolicySetDocument);
  return (
    <Loaded query={standing}>
      {({ partnerStanding }) => (
        <Form
          className="card stack"
          submit="Save policy"
          onSubmit={(values) =>
            setPolicy({ input: { document: values.text("document") } }).then(() =>
              Promise.all([standing.refetch(), saved?.()]),
            )
          }
        >
          <TextAreaField
            name="document"
            label="Your privacy policy"
            hint="JSON, or P3P. The retailer can trust a partner only if its policy matches the retailer's preferences."
            className="source"
            rows={12}
            placeholder={EXAMPLE}
            defaultValue={partnerStanding?.policy ?? ""}
            required
          />
          {partnerStanding && <PolicyMatch match={partnerStanding.match} />}
        </Form>
      )}
    </Loaded>
  );
}

export function PolicyPage(): ReactNode {
  return (
    <Page title="Privacy policy" lead="Some shoppers share their data only with partners that the retailer trusts.">
      <Policy />
    </Page>
  );
}

export function AgreementsPage(): ReactNode {
  const agreements = useList(ServiceAgreementsDocument, {});
  const preferences = useQuery(PrivacyPreferencesDocument, { fetchPolicy: "no-cache" }).data?.privacyPreferences;
  return (
    <Page
      title="Agreements"
      lead="Describe how you use personal data. When your policy matches its preferences, the retailer can propose an agreement."
    >
      <div className="columns broad">
        <Policy saved={agreements.refetch} />
        <section className="card stack">
          <h2>The retailer's privacy preferences</h2>
          <pre className="source">{preferences ?? "The retailer has not set any yet."}</pre>
        </section>
      </div>
      <section className="stack">
        <h2>Service agreements</h2>
        <Agreements
          list={agreements}
          actions={(agreement) =>
            agreement.state === "PROPOSED" && (
              <Dialog title="Sign the agreement" variant="small primary">
                {(close) => <Signing agreement={agreement} done={() => agreements.refetch().then(close)} />}
              </Dialog>
            )
          }
        />
      </section>
      <Vocabulary />
    </Page>
  );
}

function Signing({
  agreement: { id: agreementId, text },
  done,
}: {
  agreement: AgreementFragment;
  done(): Promise<unknown>;
}): ReactNode {
  const { credentials } = useConnection().session;
  const sign = useAction(ServiceAgreementSignDocument);

  async function send(values: FormValues): Promise<unknown> {
    if (!credentials || !("key" in credentials)) throw new RefusalError({ message: "Sign in with your key to sign." });
    const file = values.file("encryptionKey");
    const key = file ? await readJsonFile(file, encryptionKey, "encryptionKey") : await generateEncryptionKey();
    const signature = await signAgreement(
      { text, encryptionKey: key, diallerUrl: values.optional("url") },
      credentials.key,
    );
    await sign({ input: { agreementId, signature } });
    if (!file) download("dialler.key", "application/octet-stream", JSON.stringify(key));
    return done();
  }
  return (
    <Form submit="Sign" onSubmit={send}>
      <Field
        name="url"
        label="Your dialler's URL"
        hint="Calls are posted here. The retailer's operator must allow this host."
      />
      <Field
        name="encryptionKey"
        label="Your dialler's key"
        type="file"
        hint="A JWK file. Leave empty to generate and download a new key."
      />
    </Form>
  );
}
