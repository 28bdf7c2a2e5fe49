import { Store } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import {
  StoreCreateDocument,
  type StoreSettingsFragment,
  StoreSettingsListDocument,
  StoreUpdateDocument,
} from "../../generated/operations/web.ts";
import { RefusalError, useAction } from "../api/use-action.ts";
import { useList } from "../api/use-list.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Form, type FormValues, type Option, SelectField } from "../ui/form.tsx";
import { Page } from "../ui/page.tsx";
import { Empty } from "../ui/states.tsx";
import { ListTable } from "../ui/table.tsx";

const DEFAULT_RADIUS_METERS = 150;

const optionsOf = (values: Iterable<string>): Option[] => [...new Set(values)].sort().map((value) => [value, value]);

export function Stores(): ReactNode {
  const stores = useList(StoreSettingsListDocument, {});
  const form = (close: () => void, store?: StoreSettingsFragment): ReactNode => (
    <StoreForm store={store} done={() => stores.refetch().then(close)} />
  );

  return (
    <Page
      title="Stores"
      actions={
        <Dialog title="Add a store" variant="primary">
          {form}
        </Dialog>
      }
    >
      <ListTable
        caption="List of stores"
        list={stores}
        keyOf={(store) => store.id}
        empty={
          <Empty icon={Store} title="No stores yet">
            Add one, print its entrance sign, and shoppers can check in.
          </Empty>
        }
        columns={{
          Name: ({ name }) => <strong>{name}</strong>,
          Region: ({ region }) => region,
          Postcode: ({ postcode }) => postcode,
          Currency: ({ currency }) => currency,
          Actions: (store) => (
            <>
              <Link href={`/stores/${store.id}/sign`} className="button quiet small">
                Entrance sign
              </Link>
              <Link href={`/stores/${store.id}/labels`} className="button quiet small">
                Shelf labels
              </Link>
              <Dialog title={`Edit ${store.name}`} buttonText="Edit" variant="small">
                {(close) => form(close, store)}
              </Dialog>
            </>
          ),
        }}
      />
    </Page>
  );
}

function StoreForm({ store, done }: { store?: StoreSettingsFragment; done(): Promise<unknown> }): ReactNode {
  const create = useAction(StoreCreateDocument);
  const update = useAction(StoreUpdateDocument);
  const timeZone = store?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;

  function save(values: FormValues): Promise<unknown> {
    const latitude = values.number("area.latitude");
    const longitude = values.number("area.longitude");
    if ((latitude === null) !== (longitude === null))
      throw new RefusalError({ message: "Give both latitude and longitude, or neither." });
    const radiusMeters = values.number("area.radiusMeters") ?? DEFAULT_RADIUS_METERS;
    const input = {
      name: values.text("name"),
      region: values.text("region"),
      postcode: values.text("postcode"),
      timeZone: values.text("timeZone"),
      greeting: values.optional("greeting"),
      town: values.optional("town"),
      networks: values.list("networks"),
      area: latitude === null || longitude === null ? null : { latitude, longitude, radiusMeters },
    };
    return (
      store
        ? update({ input: { ...input, storeId: store.id } })
        : create({ input: { ...input, currency: values.text("currency") } })
    ).then(done);
  }

  return (
    <Form submit="Save" onSubmit={save}>
      <Field name="name" label="Name" defaultValue={store?.name} required />
      <div className="columns">
        <Field name="region" label="Region" defaultValue={store?.region} required />
        <Field name="postcode" label="Postcode" defaultValue={store?.postcode} required />
      </div>
      <div className="columns">
        <SelectField
          name="timeZone"
          label="Time zone"
          defaultValue={timeZone}
          options={optionsOf([timeZone, ...Intl.supportedValuesOf("timeZone")])}
        />
        <SelectField
          name="currency"
          label="Currency"
          hint="The currency cannot be changed later."
          defaultValue={store?.currency ?? "USD"}
          disabled={store !== undefined}
          options={optionsOf(Intl.supportedValuesOf("currency"))}
        />
      </div>
      <Field name="town" label="Town" defaultValue={store?.town ?? ""} />
      <Field
        name="greeting"
        label="Greeting"
        hint="Shown to shoppers when they check in."
        defaultValue={store?.greeting ?? ""}
      />
      <div className="columns">
        <Field name="area.latitude" label="Latitude" type="number" step="any" defaultValue={store?.area?.latitude} />
        <Field name="area.longitude" label="Longitude" type="number" step="any" defaultValue={store?.area?.longitude} />
        <Field
          name="area.radiusMeters"
          label="Radius (metres)"
          type="number"
          defaultValue={store?.area?.radiusMeters ?? DEFAULT_RADIUS_METERS}
        />
      </div>
      <Field
        name="networks"
        label="Wi-Fi address ranges"
        hint="As this server sees them, such as 203.0.113.0/28. Separate ranges with commas."
        defaultValue={store?.networks.join(", ")}
      />
    </Form>
  );
}
