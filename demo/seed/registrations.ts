import * as op from "../../generated/operations/tools.ts";
import { after, DAY } from "../../platform/runtime/clock.ts";
import { PRODUCTS } from "../catalogue.ts";
import type { DemoClient, DemoServer } from "../demo-server.ts";

/**
 * Ben is new to the retailer, but is a customer of Lumora. The retailer has verified his details, so record matching
 * needs only his consent.
 */
export async function seedRegistrations(
  { clock }: DemoServer,
  admin: DemoClient,
  lumora: DemoClient,
  ben: DemoClient,
): Promise<void> {
  const day = (days: number): string =>
    after(clock(), days * DAY)
      .toISOString()
      .slice(0, 10);
  const values = {
    firstName: "Benjamin",
    lastName: "Okafor",
    email: "ben+lumora@example.com",
    phone: "(617) 555-0178",
    postcode: "02139",
  };
  await lumora.mutate(op.PeopleImport, { rows: [{ id: "L-20417", values, releasedTo: ["chain"] }] });
  await lumora.mutate(op.RegistrationsImport, {
    rows: [
      { person: "L-20417", barcode: PRODUCTS.plainTv.barcode, registeredOn: day(-200), warrantyUntil: day(530) },
      { person: "L-20417", barcode: PRODUCTS.printer.barcode, registeredOn: day(-900), warrantyUntil: day(-170) },
    ],
  });
  await lumora.mutate(op.IdentificationSystemSave, { source: "HOSTED", properties: Object.keys(values) });
  await admin.mutate(op.DetailsVouch, {
    shopperId: ben.identity.id,
    details: { firstName: "Ben", lastName: "Okafor", email: "ben@example.com", phone: "+1 617 555 0178" },
  });
}
