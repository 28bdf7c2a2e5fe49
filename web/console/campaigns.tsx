import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import {
  CampaignApproveDocument,
  type CampaignFragment,
  OfferSettingsDocument,
  OfferSettingsUpdateDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { Campaigns } from "../campaigns/campaigns.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Checkbox, Field, Form, SelectField } from "../ui/form.tsx";
import { Loaded } from "../ui/states.tsx";

export function RetailerCampaigns(): ReactNode {
  const save = useAction(OfferSettingsUpdateDocument);
  const settings = useQuery(OfferSettingsDocument, { fetchPolicy: "no-cache" });
  return (
    <Campaigns
      key={String(settings.data?.offerSettings.approvalRequired)}
      lead="Your own campaigns and your partners' campaigns. Budget use includes the amounts reserved by saved offers."
      review={(campaign, refresh) => (
        <Dialog title={`Review ${campaign.title}`} buttonText="Review" variant="small">
          {(close) => <Review campaign={campaign} done={() => refresh().then(close)} />}
        </Dialog>
      )}
    >
      <details className="card">
        <summary>Settings for approval, returns and partner statistics</summary>
        <Loaded query={settings}>
          {({ offerSettings }) => (
            <Form
              submit="Save"
              success="Saved."
              onSubmit={(values) =>
                save({
                  input: {
                    approvalRequired: values.has("approvalRequired"),
                    returnDays: values.number("returnDays"),
                    repriceReturns: values.has("repriceReturns"),
                    epsilon: values.number("epsilon"),
                  },
                }).then(() => settings.refetch())
              }
            >
              <Checkbox
                name="approvalRequired"
                label="Partners may make offers only from approved campaigns"
                defaultChecked={offerSettings.approvalRequired}
              />
              <Field
                name="returnDays"
                label="Return period (days)"
                hint="Rebates are credited after this period."
                type="number"
                defaultValue={offerSettings.returnDays}
              />
              <Checkbox
                name="repriceReturns"
                label="When a return breaks a spend threshold, a multi-buy or a bundle, take the saving off the refund"
                defaultChecked={offerSettings.repriceReturns}
              />
              <Field
                name="epsilon"
                label="Privacy budget for partner statistics (ε)"
                hint="From 0.1 to 10. Half the budget means twice the noise, and more privacy. Your own figures stay exact."
                type="number"
                min={0.1}
                max={10}
                step={0.01}
                required
                defaultValue={offerSettings.epsilon}
              />
            </Form>
          )}
        </Loaded>
      </details>
    </Campaigns>
  );
}

function Review({
  campaign: { id: campaignId, revision, storePercent },
  done,
}: {
  campaign: CampaignFragment;
  done(): Promise<unknown>;
}): ReactNode {
  const approve = useAction(CampaignApproveDocument);
  return (
    <Form
      submit="Send"
      onSubmit={(values) =>
        approve({
          input: {
            campaignId,
            revision,
            approved: values.text("verdict") === "yes",
            storePercent: values.number("storePercent"),
            note: values.optional("note"),
          },
        }).then(done)
      }
    >
      <div className="columns">
        <SelectField
          name="verdict"
          label="Decision"
          options={[
            ["yes", "Approve"],
            ["no", "Reject and pause"],
          ]}
        />
        <Field
          name="storePercent"
          label="Share funded by the retailer (%)"
          type="number"
          step="0.01"
          defaultValue={storePercent}
        />
      </div>
      <Field name="note" label="Note to the partner" />
    </Form>
  );
}
