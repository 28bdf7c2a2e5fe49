// Reads people's details for record matching. `aislewise match` and `aislewise import people` both use it.
import type { Person } from "../../domain/matching/properties.ts";
import { type DateOrder, dateOrderOf } from "../../platform/input/dates.ts";
import { readDateTime } from "../files/dates.ts";
import type { Cell } from "../files/formats/format.ts";
import type { ReadOptions } from "../files/read.ts";
import { openTable } from "../files/table.ts";
import { HEADERS } from "./kind.ts";

export const PERSON_HEADERS = {
  first_name: HEADERS.firstName,
  last_name: HEADERS.lastName,
  birth_date: HEADERS.birthDate,
  birth_city: ["birth city", "birth place", "place of birth", "city of birth"],
  email: HEADERS.email,
  username: ["username", "login", "user"],
  phone: HEADERS.phone,
  house_number: ["house number", "street number", "house no"],
  street: ["street", "street name", "street address", "address", "address 1", "address line 1"],
  postcode: HEADERS.postcode,
  city: ["city", "town", "suburb", "locality"],
} as const;

type Field = keyof typeof PERSON_HEADERS;

/** Never rejects a row, because the matcher can still use a malformed value as evidence. */
export function personIn(cells: Record<Field, Cell>, epoch?: string): Required<Person> {
  const text = (field: Field): string => String(cells[field]).replace(/^'(?=[+\d])/, "");
  const { birth_date: born } = cells;
  // A workbook stores a date as a count of days. A small number is more likely a year, and a large one YYYYMMDD.
  const isDayCount = typeof born === "number" && epoch !== undefined && born > 2200 && born < 99_999;
  return {
    firstName: text("first_name"),
    lastName: text("last_name"),
    birthDate: isDayCount
      ? readDateTime(String(Math.floor(born)).padStart(5, "0"), "", { order: undefined, timeZone: "UTC", epoch }).day
      : text("birth_date"),
    birthCity: text("birth_city"),
    email: text("email"),
    username: text("username"),
    phone: text("phone"),
    street: `${text("house_number").replace(/\.0$/, "")} ${text("street")}`.trim(),
    postcode: text("postcode"),
    city: text("city"),
  };
}

/** Reads all rows of a file. Unless `dateOrder` is given, it is the order that most of the birth dates show. */
export async function readPeople(
  path: string,
  { map = {}, dateOrder }: ReadOptions,
): Promise<{ people: Person[]; dateOrder?: DateOrder; columns: Partial<Record<Field, string>> }> {
  const table = await openTable<Field>(path, {
    headers: PERSON_HEADERS,
    required: [["last_name", "first_name", "email", "username", "phone", "birth_date"]],
    map,
  });
  const people: Person[] = [];
  let dayFirstLead = 0;
  for await (const rows of table.rows()) {
    for (const { cells } of rows) {
      people.push(personIn(cells, table.epoch));
      dayFirstLead += { dmy: 1, mdy: -1, none: 0 }[dateOrderOf(String(cells.birth_date)) ?? "none"];
    }
  }
  const commonerOrder = dayFirstLead > 0 ? "dmy" : "mdy";
  return { people, dateOrder: dateOrder ?? (dayFirstLead === 0 ? undefined : commonerOrder), columns: table.columns };
}
