import { useQuery } from "@apollo/client/react";
import { Megaphone } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { useLocation } from "wouter";
import {
  CampaignByIdDocument,
  CampaignCreateDocument,
  type CampaignFragment,
  CampaignPreviewDocument,
  type CampaignPreviewQueryVariables,
  CampaignUpdateDocument,
} from "../../generated/operations/web.ts";
import { useViewer } from "../account/signed-in.tsx";
import { errorMessageOf, RefusalError, useAction } from "../api/use-action.ts";
import { Checkbox, Field, Form, FormValues } from "../ui/form.tsx";
import { formatMoney } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty, Loaded } from "../ui/states.tsx";
import { StoreSelect } from "../ui/store-select.tsx";
import { BENEFIT_FIELDS } from "./benefit-forms/index.ts";
import { BudgetBars } from "./campaigns.tsx";
import { ProductPicker } from "./product-picker.tsx";
import { readRule } from "./read-rule.ts";
import { ConditionFields, LimitFields, OfferFields } from "./rule-fields.tsx";

const PREVIEW_DELAY_MS = 250;

export function CampaignEditor({ id }: { id: string }): ReactNode {
  const query = useQuery(CampaignByIdDocument, { variables: { id }, skip: id === "new", fetchPolicy: "no-cache" });
  if (id === "new") return <Editor />;
  return (
    <Loaded query={query}>
      {({ campaign }) =>
        campaign ? (
          <Editor campaign={campaign} />
        ) : (
          <Page title="Not found">
            <Empty icon={Megaphone} title="Campaign not found" />
          </Page>
        )
      }
    </Loaded>
  );
}

function Editor({ campaign }: { campaign?: CampaignFragment }): ReactNode {
  const create = useAction(CampaignCreateDocument);
  const update = useAction(CampaignUpdateDocument);
  const [, navigate] = useLocation();
  const [editCount, setEditCount] = useState(0);
  const editable = !campaign || (campaign.own && campaign.state !== "ENDED");
  const allowsCheckIn = useViewer().kind === "ADMIN";
  const saveLabel = campaign ? "Save" : "Create";

  async function save(values: FormValues): Promise<void> {
    const rule = readRule(values);
    if (!campaign) await create({ input: { ...rule, draft: values.has("draft") } });
    else if (editable) {
      // In an update, the path of a refused field has one more level, `campaign`, which the form's fields do not have.
      await update({ input: { campaignId: campaign.id, campaign: rule } }).catch((error: unknown) => {
        throw error instanceof RefusalError
          ? new RefusalError({ message: error.message, field: error.field?.split(".") })
          : error;
      });
    }
    navigate("/campaigns");
  }
  return (
    <Page
      title={campaign?.title ?? "New campaign"}
      lead={
        campaign &&
        (editable ? "Changes do not affect offers that have already been made." : `From ${campaign.organization.name}.`)
      }
    >
      <div onInput={() => setEditCount(editCount + 1)}>
        <Form submit={editable ? saveLabel : "Back"} onSubmit={save}>
          <div className="editor">
            <div className="stack">
              <fieldset className="stack" disabled={!editable}>
                <OfferFields campaign={campaign} allowsCheckIn={allowsCheckIn} />
                <ConditionFields campaign={campaign} />
                <LimitFields campaign={campaign} />
                {!campaign && <Checkbox name="draft" label="Save as a draft" />}
              </fieldset>
            </div>
            <div className="stack aside">
              <Preview editCount={editCount} isReadOnly={!editable} />
              {campaign && (
                <div className="card">
                  <BudgetBars {...campaign} />
                </div>
              )}
            </div>
          </div>
        </Form>
      </div>
    </Page>
  );
}

/** Previews the campaign in the surrounding form against a sample scan, shortly after each edit. */
function Preview({ editCount, isReadOnly }: { editCount: number; isReadOnly: boolean }): ReactNode {
  const card = useRef<HTMLElement>(null);
  const [request, setRequest] = useState<CampaignPreviewQueryVariables | RefusalError>();
  useEffect(() => {
    const form = card.current?.closest("form");
    const timer = setTimeout(
      () => form && editCount > 0 && setRequest(readPreviewRequest(new FormValues(form))),
      PREVIEW_DELAY_MS,
    );
    return () => clearTimeout(timer);
  }, [editCount]);
  const variables = request instanceof RefusalError ? undefined : request;
  const { data, error } = useQuery(CampaignPreviewDocument, {
    variables: variables as CampaignPreviewQueryVariables,
    skip: !variables,
    fetchPolicy: "no-cache",
  });
  const preview = data?.campaignPreview;
  const problem = request instanceof RefusalError ? request : error;
  if (isReadOnly) return null;

  return (
    <section ref={card} className="card stack" aria-label="Preview">
      <h2>Would this scan get an offer?</h2>
      <div className="stack tight" role="status">
        {problem && <p className="small fault">{errorMessageOf(problem)}</p>}
        {!problem && !preview && <p className="small muted">Enter the benefit to see a preview.</p>}
        {preview && (
          <p>
            {preview.applies ? (
              <Badge tone="good">Yes, for up to {formatMoney(preview.maxValue)}</Badge>
            ) : (
              <Badge tone="warn">No</Badge>
            )}
          </p>
        )}
        {preview?.reasons.map((reason) => (
          <p key={reason} className="small">
            {reason}
          </p>
        ))}
      </div>
      <StoreSelect label="Store of the scan" />
      <ProductPicker name="sample.barcode" label="Scanned product" single />
      <Field
        name="sample.at"
        label="Time of the scan"
        type="datetime-local"
        hint="In your time zone. Leave empty for the current time."
      />
      <Field name="sample.segment" label="Shopper's segment" />
      <Field name="sample.bought" label="Days since each purchase" placeholder="3, 40" />
    </section>
  );
}

/** Returns undefined until the form has a benefit, and the validation error if a field is invalid. */
function readPreviewRequest(values: FormValues): CampaignPreviewQueryVariables | RefusalError | undefined {
  try {
    const campaign = readRule(values);
    const { bundle, conditions, title } = campaign;
    if (!BENEFIT_FIELDS.some((field) => campaign[field])) return undefined;
    const at = values.optional("sample.at");
    const scan = {
      storeId: values.text("storeId"),
      barcode: values.optional("sample.barcode") ?? bundle?.products[0] ?? conditions?.products?.[0],
      at: at && new Date(at).toISOString(),
      segment: values.optional("sample.segment"),
      boughtDaysAgo: values.list("sample.bought").map(Number).filter(Number.isInteger),
    };
    return { campaign: { ...campaign, title: title.trim() || "Untitled" }, scan };
  } catch (error) {
    if (error instanceof RefusalError) return error;
    throw error;
  }
}
