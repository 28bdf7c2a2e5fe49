import { Megaphone } from "lucide-react";
import { type ReactNode, useState } from "react";
import {
  CampaignCreateDocument,
  CampaignEndDocument,
  CampaignsDocument,
  type CampaignsQuery,
  EntranceCampaignCreateDocument,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { Action } from "../ui/action.tsx";
import { CategoryChecks } from "../ui/category-checks.tsx";
import { Page } from "../ui/desk.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Choice, Field, Form, type Option, type Values } from "../ui/form.tsx";
import { formatBenefit, plural } from "../ui/format.ts";
import { Badge, Empty } from "../ui/states.tsx";
import { useStores } from "../ui/store-choice.tsx";
import { ListTable } from "../ui/table.tsx";

type Campaign = CampaignsQuery["list"]["nodes"][number];

function targetOf({ conditions: { products, categories } }: Campaign): string {
  return (
    [...(products.length > 0 ? [plural(products.length, "product")] : []), ...categories].join(", ") || "Everything"
  );
}

export function Campaigns(): ReactNode {
  const campaigns = useList(CampaignsDocument, {});
  const end = useAction(CampaignEndDocument);
  return (
    <Page
      title="Campaigns"
      lead="The chain's own offers, made at the entrance or at the shelf."
      actions={
        <Dialog title="Start a campaign" look="primary">
          {(close) => <NewCampaign done={() => campaigns.refetch().then(close)} />}
        </Dialog>
      }
    >
      <ListTable
        caption="List of campaigns"
        list={campaigns}
        keyOf={(campaign) => campaign.id}
        empty={<Empty icon={Megaphone} title="No campaigns yet" />}
        columns={{
          Title: ({ title }) => <strong>{title}</strong>,
          When: ({ trigger }) => (trigger === "SCAN" ? "On a scan" : "On checking in"),
          Off: ({ benefit }) => formatBenefit(benefit),
          On: targetOf,
          For: ({ conditions: { segments, regions } }) =>
            [...segments, ...regions].join(", ").toLowerCase() || "Everyone",
          Actions: ({ id, title, endedAt }) =>
            endedAt ? (
              <Badge>Ended</Badge>
            ) : (
              <Action
                look="small danger"
                label={`End ${title}`}
                confirm={`End “${title}”? Offers already made stay good.`}
                run={() => end({ input: { campaignId: id } }).then(campaigns.refetch)}
              >
                End
              </Action>
            ),
        }}
      />
    </Page>
  );
}

function NewCampaign({ done }: { done(): Promise<unknown> }): ReactNode {
  const [atEntrance, setAtEntrance] = useState(false);
  const create = useAction(atEntrance ? EntranceCampaignCreateDocument : CampaignCreateDocument);
  const currencies = [...new Set(useStores().map((store) => store.currency))].map(
    (currency): Option => [currency, currency],
  );

  function start(values: Values): Promise<unknown> {
    const unit = values.text("unit");
    const benefit = unit === "%" ? { percentOff: values.number("off") } : { amountOff: values.money("off", unit) };
    const conditions = Object.fromEntries(
      ["products", "categories", "segments", "regions"].map((name) => [name, values.list(name)]),
    );
    const input = {
      title: values.text("title"),
      reason: values.optional("reason"),
      validForHours: values.number("validForHours"),
      conditions,
      ...benefit,
    };
    return create({ input }).then(done);
  }

  return (
    <Form submit="Start" onSubmit={start}>
      <Choice
        name="trigger"
        label="Make the offer"
        options={[
          ["scan", "When a product is scanned"],
          ["entrance", "When a shopper checks in"],
        ]}
        onChange={(event) => setAtEntrance(event.target.value === "entrance")}
      />
      <Field name="title" label="Title" required />
      <Field name="reason" label="Why the shopper gets it" />
      <div className="columns">
        <Field name="off" label="Take off" type="number" min={0} step="any" required />
        <Choice name="unit" label="In" options={[["%", "Percent"], ...currencies]} />
        <Field name="validForHours" label="Good for hours" type="number" defaultValue={24} />
      </div>
      <CategoryChecks name="categories" label="Categories" hint="With no category or product, it covers everything." />
      {!atEntrance && <Field name="products" label="Or these barcodes" hint="Divide them with commas." />}
      <div className="columns">
        <Field name="segments" label="Only these segments" />
        <Field name="regions" label="Only these regions" />
      </div>
    </Form>
  );
}
