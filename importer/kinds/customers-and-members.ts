// Imports and exports the retailer's customers, and an organisation's members.
import { eachNode, send } from "../../client/send.ts";
import { customerRow, memberRow } from "../../domain/imports/rows.ts";
import { CustomersExport, CustomersImport, MembersExport, MembersImport } from "../../generated/operations/tools.ts";
import { parseInput } from "../../platform/input/parse.ts";
import { readDateTime, type TimeFormat } from "../files/dates.ts";
import type { Cell } from "../files/formats/format.ts";
import { isInactive } from "../files/status.ts";
import { isBlank, readId, readText } from "../files/values.ts";
import { defineKind, type EveryField, HEADERS } from "./kind.ts";

/** "Null" and "Na" are real surnames, so only an empty cell counts as a missing name. */
const readName = (cell: Cell): string | null => readText(cell) || null;

export const CUSTOMERS = defineKind({
  headers: {
    customer: [...HEADERS.customer, "id", "number"],
    salutation: ["salutation", "title"],
    first_name: HEADERS.firstName,
    last_name: HEADERS.lastName,
    email: HEADERS.email,
    phone: HEADERS.phone,
    address: ["address", "street", "street address", "address 1", "address line 1"],
    city: ["city", "town"],
    postcode: HEADERS.postcode,
    birth_date: HEADERS.birthDate,
  },
  required: [["customer"]],
  expected: ["last_name", "email"],
  dates: ["birth_date"],

  reader:
    (file) =>
    ({ row, cells }) => {
      const customer = parseInput(customerRow, {
        number: file.requiredId(cells.customer, "customer number"),
        salutation: readName(cells.salutation),
        firstName: readName(cells.first_name),
        lastName: readName(cells.last_name),
        email: isBlank(cells.email) ? null : readText(cells.email),
        phone: readId(cells.phone),
        address:
          [cells.address, cells.city]
            .filter((cell) => !isBlank(cell))
            .map(readText)
            .join(", ") || null,
        postcode: readId(cells.postcode),
        birthDate: isBlank(cells.birth_date) ? null : readBirthDate(cells.birth_date, file.timeFormat("birth_date")),
      } satisfies EveryField<typeof customerRow>);
      file.requireUnique(customer.number, row, `the customer number ${customer.number}`);
      return customer;
    },

  mutation: CustomersImport,
  inputsOf: (row) => [row],

  async *exported(endpoint) {
    yield ["customer", "salutation", "first_name", "last_name", "email", "phone", "address", "postcode", "birth_date"];
    const customers = eachNode(async (after) => (await send(endpoint, CustomersExport, { after })).customers);
    for await (const customer of customers) {
      const { customerNumber, salutation, firstName, lastName, email, phone, address, postcode, birthDate } = customer;
      yield [customerNumber, salutation, firstName, lastName, email, phone, address, postcode, birthDate];
    }
  },
});

export const MEMBERS = defineKind({
  headers: {
    number: [
      "number",
      "member number",
      "membership number",
      "member id",
      "member no",
      "member",
      "employee number",
      "employee id",
      "staff number",
      "id",
    ],
    name: ["name", "full name", "member name"],
    first_name: HEADERS.firstName,
    last_name: HEADERS.lastName,
    tier: ["tier", "level", "grade", "membership type", "plan"],
    suspended: ["suspended", "status"],
  },
  required: [["number"]],
  expected: ["tier"],

  reader:
    (file) =>
    ({ row, cells }) => {
      const member = parseInput(memberRow, {
        number: file.requiredId(cells.number, "member number"),
        name: readName(cells.name) ?? `${readText(cells.first_name)} ${readText(cells.last_name)}`,
        tier: readId(cells.tier),
        suspended: isInactive(cells.suspended, file.table.columns.suspended, "suspended"),
      } satisfies EveryField<typeof memberRow>);
      file.requireUnique(member.number, row, `the member number ${member.number}`);
      return member;
    },

  mutation: MembersImport,
  inputsOf: (row) => [row],

  async *exported(endpoint) {
    yield ["number", "name", "tier", "status"];
    const members = eachNode(async (after) => (await send(endpoint, MembersExport, { after })).members);
    for await (const { number, name, tier, suspended } of members) {
      yield [number, name, tier, suspended ? "suspended" : "active"];
    }
  },
});

/** A two-digit year that would be in the future belongs to the last century. */
function readBirthDate(cell: Cell, format: TimeFormat): string {
  const { day } = readDateTime(cell, "", format);
  return !/\d{4}/.test(String(cell)) && new Date(day) > new Date() ? `19${day.slice(2)}` : day;
}
