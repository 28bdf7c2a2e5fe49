import { Layers, Map as MapIcon } from "lucide-react";
import type { ReactNode } from "react";
import {
  RegionSaveDocument,
  RegionsDocument,
  type RegionsQuery,
  StoreKeysRotateDocument,
  TierSaveDocument,
  TiersDocument,
  type TiersQuery,
} from "../../generated/operations/web.ts";
import { useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { readTerms, TermsFields, TermsSummary } from "../grants/terms.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Checkbox, CheckboxGroup, Field, Form } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { useStores } from "../ui/store-select.tsx";
import { ListTable } from "../ui/table.tsx";

export function TiersAndRegions(): ReactNode {
  const tiers = useList(TiersDocument, {});
  const regions = useList(RegionsDocument, {});
  const stores = useStores();
  const saveTier = useAction(TierSaveDocument);
  const saveRegion = useAction(RegionSaveDocument);
  const rotate = useAction(StoreKeysRotateDocument);

  const tierForm = (close: () => void, tier?: TiersQuery["list"]["nodes"][number]): ReactNode => (
    <Form
      submit="Save"
      onSubmit={(values) =>
        saveTier({
          input: {
            name: values.text("name"),
            chosenRegions: values.optional("chosenRegions") !== null,
            ...readTerms(values, tier?.limits),
          },
        })
          .then(tiers.refetch)
          .then(close)
      }
    >
      <Field name="name" label="Name" defaultValue={tier?.name} readOnly={tier !== undefined} required />
      <Checkbox name="chosenRegions" label="Each contract must name its regions" defaultChecked={tier?.chosenRegions} />
      <TermsFields rights={tier?.rights ?? []} limits={tier?.limits ?? {}} />
    </Form>
  );
  const regionForm = (close: () => void, region?: RegionsQuery["list"]["nodes"][number]): ReactNode => (
    <Form
      submit="Save"
      onSubmit={(values) =>
        saveRegion({
          input: { name: values.text("name"), postcodes: values.list("postcodes"), storeIds: values.list("storeIds") },
        })
          .then(regions.refetch)
          .then(close)
      }
    >
      <Field name="name" label="Name" defaultValue={region?.name} readOnly={region !== undefined} required />
      <Field
        name="postcodes"
        label="Postcodes"
        hint="Separate postcodes with commas. 94* matches every postcode that begins with 94."
        defaultValue={region?.postcodes.join(", ")}
      />
      <CheckboxGroup
        name="storeIds"
        label="Additional stores"
        options={stores.map(({ id, name }) => [id, name])}
        ticked={region?.storeIds}
      />
    </Form>
  );

  return (
    <Page
      title="Tiers and regions"
      lead="A tier is a template for contracts. A region is a name that contracts and campaigns can use."
      actions={
        <>
          <Dialog title="Rotate signing keys" variant="quiet">
            {() => (
              <Form submit="Rotate" success="The old keys are destroyed." onSubmit={() => rotate({})}>
                <p>Contracts will be signed with new keys. Existing grants stay valid.</p>
              </Form>
            )}
          </Dialog>
          <Dialog title="Add a region">{regionForm}</Dialog>
          <Dialog title="Add a tier">{tierForm}</Dialog>
        </>
      }
    >
      <ListTable
        caption="Tiers"
        list={tiers}
        keyOf={(tier) => tier.handle}
        empty={<Empty icon={Layers} title="No tiers" />}
        columns={{
          Tier: ({ name }) => <strong>{name}</strong>,
          Terms: (tier) => <TermsSummary {...tier} />,
          Regions: ({ chosenRegions }) => (chosenRegions ? "Chosen" : "All"),
          Actions: (tier) => (
            <Dialog title={`Edit ${tier.name}`} buttonText="Edit" variant="small">
              {(close) => tierForm(close, tier)}
            </Dialog>
          ),
        }}
      />
      <ListTable
        caption="Regions"
        list={regions}
        keyOf={(region) => region.handle}
        empty={
          <Empty icon={MapIcon} title="No named regions">
            Each store’s own region can be used as it is.
          </Empty>
        }
        columns={{
          Region: ({ name }) => <strong>{name}</strong>,
          Postcodes: ({ postcodes }) => postcodes.join(", "),
          "Additional stores": ({ storeIds }) => storeIds.length,
          Actions: (region) => (
            <Dialog title={`Edit ${region.name}`} buttonText="Edit" variant="small">
              {(close) => regionForm(close, region)}
            </Dialog>
          ),
        }}
      />
    </Page>
  );
}
