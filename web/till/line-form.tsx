import { type ReactNode, useState } from "react";
import { toDecimal } from "../../domain/money/money.ts";
import type { Unit } from "../../generated/operations/web.ts";
import { RefusalError } from "../api/use-action.ts";
import { Field, Form, type FormValues, SelectField } from "../ui/form.tsx";
import { Stored } from "../ui/stored.ts";
import type { Line } from "./basket.ts";
import { readPriceField, readQuantityField } from "./typed-numbers.ts";

/** Each unit, its name, and the quantity that a typed price is for. */
const UNITS: [unit: Unit, name: string, priced: string][] = [
  ["EACH", "Pieces", "piece"],
  ["KG", "Kilograms", "kilogram"],
  ["G", "Grams", "kilogram"],
  ["LB", "Pounds", "pound"],
  ["L", "Litres", "litre"],
  ["M", "Metres", "metre"],
];

/** The unit of a weight typed into the scanner's field: kilograms or pounds, whichever the cashier chose last. */
export const WEIGHT_UNIT = new Stored<Unit>("till.weight-unit", "KG");

/**
 * Changes a line's quantity or weight, and overrides its price. A line that is unknown or has a problem needs a price.
 */
export function LineForm({
  line,
  isKnown,
  currency,
  save,
}: {
  line: Line;
  isKnown: boolean;
  currency: string;
  save(changes: Partial<Line>): void;
}): ReactNode {
  const [unit, setUnit] = useState(line.unit);

  async function submit(values: FormValues): Promise<void> {
    const quantity = readQuantityField(values, "quantity", unit);
    const price = readPriceField(values, "price", currency);
    if (price === undefined && !isKnown)
      throw new RefusalError({ field: ["input", "price"], message: "Enter a price." });
    if (unit === "KG" || unit === "LB") WEIGHT_UNIT.set(unit);
    save({ quantity, unit, price, name: values.optional("name") ?? line.name, problem: undefined });
  }
  return (
    <Form submit="Save" onSubmit={submit}>
      <div className="columns">
        <Field
          name="quantity"
          label="Quantity"
          inputMode="decimal"
          autoComplete="off"
          defaultValue={line.quantity}
          autoFocus={!line.problem}
          onFocus={({ target }) => target.select()}
          required
        />
        <SelectField
          name="unit"
          label="Unit"
          options={UNITS.map(([value, name]) => [value, name])}
          value={unit}
          onChange={(event) => setUnit(event.target.value as Unit)}
        />
      </div>
      <Field
        name="price"
        label={`Price per ${UNITS.find(([value]) => value === unit)?.[2]} (${currency})`}
        hint={isKnown ? "Leave empty to use the shelf price." : undefined}
        inputMode="decimal"
        autoComplete="off"
        autoFocus={Boolean(line.problem)}
        defaultValue={line.price === undefined ? "" : toDecimal({ minor: line.price, currency })}
      />
      {!isKnown && (
        <Field name="name" label="Name on the receipt" autoComplete="off" maxLength={300} defaultValue={line.name} />
      )}
    </Form>
  );
}
