import { Megaphone } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import {
  CampaignEndDocument,
  type CampaignFragment,
  CampaignLaunchDocument,
  CampaignPauseDocument,
  CampaignRecallDocument,
  CampaignsDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { isTooFew, marginInWords } from "../insight/noise.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form } from "../ui/form.tsx";
import { formatBenefit, formatDate, formatEnum, formatMoney, plural } from "../ui/format.ts";
import { Page } from "../ui/page.tsx";
import { Badge, Empty } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";

interface Props {
  lead: string;
  children?: ReactNode;
  /** Renders the controls for reviewing someone else's campaign. Only the retailer's console passes this. */
  review?(campaign: CampaignFragment, refresh: () => Promise<unknown>): ReactNode;
}

export function Campaigns({ lead, children, review }: Props): ReactNode {
  const campaigns = useList(CampaignsDocument, {});
  return (
    <Page
      title="Campaigns"
      lead={lead}
      actions={
        <Link href="/campaigns/new" className="button primary">
          New campaign
        </Link>
      }
    >
      {children}
      <ListTable
        caption="List of campaigns"
        list={campaigns}
        keyOf={({ id }) => id}
        empty={<Empty icon={Megaphone} title="No campaigns yet" />}
        columns={{
          Campaign: ({ id, title, own, organization, benefit, trigger, note, recallReason }) => (
            <>
              <Link href={`/campaigns/${id}`}>{title}</Link>
              <p className="small muted">
                {[
                  !own && (review ? organization.name : "Created under a grant from you"),
                  formatBenefit(benefit),
                  trigger === "CHECK_IN" && "at check-in",
                ]
                  .filter(Boolean)
                  .join(" · ")}
              </p>
              {note && <q className="small muted">{note}</q>}
              {recallReason && <p className="small muted">Recalled: {recallReason}</p>}
            </>
          ),
          Status: ({ state, pausedByChain: pausedByRetailer }) => (
            <Badge tone={state === "LIVE" ? "good" : state === "AWAITING_APPROVAL" ? "warn" : undefined}>
              {pausedByRetailer ? "Paused by the retailer" : formatEnum(state)}
            </Badge>
          ),
          Budget: (campaign) => <BudgetBars {...campaign} />,
          Actions: (campaign) => (
            <>
              {!campaign.own && campaign.state !== "ENDED" && review?.(campaign, campaigns.refetch)}
              <CampaignActions campaign={campaign} isRetailer={Boolean(review)} refresh={campaigns.refetch} />
            </>
          ),
        }}
      />
    </Page>
  );
}

function CampaignActions({
  campaign: { id: campaignId, title, state, own, pausedByChain: pausedByRetailer, recallReason },
  isRetailer,
  refresh,
}: {
  campaign: CampaignFragment;
  isRetailer: boolean;
  refresh(): Promise<unknown>;
}): ReactNode {
  const launch = useAction(CampaignLaunchDocument);
  const pause = useAction(CampaignPauseDocument);
  const end = useAction(CampaignEndDocument);
  const input = { campaignId };
  const stopped = state === "DRAFT" || state === "PAUSED";
  const recallButton = state !== "DRAFT" && !recallReason && (
    <Dialog title={`Recall ${title}`} buttonText="Recall" variant="small danger">
      {(close) => <Recall campaignId={campaignId} done={() => refresh().then(close)} />}
    </Dialog>
  );
  if (state === "ENDED") return recallButton;
  const launchLabel = own ? "Launch" : "Lift pause";
  return (
    <>
      {stopped && (own ? !pausedByRetailer : isRetailer && pausedByRetailer) && (
        <ActionButton variant="small" label={`${launchLabel} ${title}`} run={() => launch({ input }).then(refresh)}>
          {launchLabel}
        </ActionButton>
      )}
      {(own || !isRetailer ? !stopped : !pausedByRetailer) && (
        <ActionButton variant="small" label={`Pause ${title}`} run={() => pause({ input }).then(refresh)}>
          Pause
        </ActionButton>
      )}
      <ActionButton
        variant="small danger"
        label={`End ${title}`}
        confirm={`End “${title}”? Saved offers stay valid. All other offers are withdrawn.`}
        run={() => end({ input }).then(refresh)}
      >
        End
      </ActionButton>
      {recallButton}
    </>
  );
}

function Recall({ campaignId, done }: { campaignId: string; done(): Promise<unknown> }): ReactNode {
  const recall = useAction(CampaignRecallDocument);
  return (
    <Form
      submit="Recall"
      onSubmit={(values) => recall({ input: { campaignId, reason: values.text("reason") } }).then(done)}
    >
      <p>This ends the campaign, and withdraws the offers that shoppers have saved. It cannot be undone.</p>
      <Field
        name="reason"
        label="Reason"
        hint="Shown to those shoppers, and at any till that scans the offer's code."
        maxLength={200}
        required
      />
    </Form>
  );
}

export function BudgetBars({ budgetUse }: Pick<CampaignFragment, "budgetUse">): ReactNode {
  return (
    <div className="stack tight small">
      {budgetUse.map(({ per, day, store, used, usedCount, usedCountMargin: margin, amount, count }) => {
        const name =
          per === "TOTAL" ? "Total" : (store?.name ?? (day ? formatDate(`${day}T12:00`) : `Each ${per.toLowerCase()}`));
        const isClear = !isTooFew(usedCount, margin);
        const share = Math.max(
          amount ? used.minor / Math.max(amount.minor, 1) : 0,
          count && isClear ? usedCount / count : 0,
        );
        const offers = count ? `${usedCount} of ${plural(count, "offer")}` : plural(usedCount, "offer");
        return (
          <div key={name}>
            <span className="muted">{name}:</span> {formatMoney(used)}
            {amount && ` of ${formatMoney(amount)}`},{" "}
            {margin === 0
              ? offers
              : isClear
                ? `about ${offers}, ${marginInWords(usedCount, margin)}`
                : "too few offers to count"}
            {(amount ?? count) && <progress aria-label={`${name}: budget used`} value={share} />}
          </div>
        );
      })}
    </div>
  );
}
