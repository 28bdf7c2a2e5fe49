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
import { Badge, Empty, type Tone } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";

const STATE_TONES: Partial<Record<CampaignFragment["state"], Tone>> = { LIVE: "good", AWAITING_APPROVAL: "warn" };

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
            <Badge tone={STATE_TONES[state]}>{pausedByRetailer ? "Paused by the retailer" : formatEnum(state)}</Badge>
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
  // An owner cannot launch a campaign that the retailer has paused. Only the retailer can lift that pause.
  const canLaunch = stopped && (own ? !pausedByRetailer : isRetailer && pausedByRetailer);
  const isRetailerReviewing = isRetailer && !own;
  const canPause = isRetailerReviewing ? !pausedByRetailer : !stopped;
  return (
    <>
      {canLaunch && (
        <ActionButton variant="small" label={`${launchLabel} ${title}`} run={() => launch({ input }).then(refresh)}>
          {launchLabel}
        </ActionButton>
      )}
      {canPause && (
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

type BudgetUse = CampaignFragment["budgetUse"][number];

function budgetName({ per, day, store }: BudgetUse): string {
  if (per === "TOTAL") return "Total";
  if (store) return store.name;
  return day ? formatDate(`${day}T12:00`) : `Each ${per.toLowerCase()}`;
}

/** A partner's count has noise, and so a margin of error. The retailer's count is exact. */
function offersUsedInWords({ usedCount, usedCountMargin: margin, count }: BudgetUse): string {
  const offers = count ? `${usedCount} of ${plural(count, "offer")}` : plural(usedCount, "offer");
  if (margin === 0) return offers;
  if (isTooFew(usedCount, margin)) return "too few offers to count";
  return `about ${offers}, ${marginInWords(usedCount, margin)}`;
}

export function BudgetBars({ budgetUse }: Pick<CampaignFragment, "budgetUse">): ReactNode {
  return (
    <div className="stack tight small">
      {budgetUse.map((budget) => {
        const { used, usedCount, usedCountMargin: margin, amount, count } = budget;
        const name = budgetName(budget);
        const isClear = !isTooFew(usedCount, margin);
        const share = Math.max(
          amount ? used.minor / Math.max(amount.minor, 1) : 0,
          count && isClear ? usedCount / count : 0,
        );
        return (
          <div key={name}>
            <span className="muted">{name}:</span> {formatMoney(used)}
            {amount && ` of ${formatMoney(amount)}`}, {offersUsedInWords(budget)}
            {(amount ?? count) && <progress aria-label={`${name}: budget used`} value={share} />}
          </div>
        );
      })}
    </div>
  );
}
