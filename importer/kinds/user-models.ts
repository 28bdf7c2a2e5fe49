// Imports and exports a supplier's public user model: its people, and the products that they have registered.
import type { Endpoint } from "../../client/index.ts";
import { eachNode, send } from "../../client/send.ts";
import { PROPERTY_NAMES } from "../../domain/matching/properties.ts";
import { personRow, registrationRow } from "../../domain/matching/public-person.ts";
import {
  PeopleImport,
  RegistrationsImport,
  UserModelExport,
  type UserModelExportQuery,
} from "../../generated/operations/tools.ts";
import { readDate } from "../../platform/input/dates.ts";
import { parseInput } from "../../platform/input/parse.ts";
import { readDateTime } from "../files/dates.ts";
import type { Cell } from "../files/formats/format.ts";
import { normaliseHeader } from "../files/header.ts";
import { RowProblem } from "../files/row-problem.ts";
import { isBlank, readId, readText } from "../files/values.ts";
import { defineKind, type EveryField, HEADERS } from "./kind.ts";
import { PERSON_HEADERS, personIn } from "./person-details.ts";

const PERSON = ["person", "person id", ...HEADERS.customer, "user id", "id"];
const NOBODY = "nobody";

const listIn = (cell: Cell): string[] =>
  readText(cell)
    .split(/\s*[,;|]\s*/)
    .filter(Boolean);

function ownModel(endpoint: Endpoint): AsyncGenerator<UserModelExportQuery["publicUserModel"]["nodes"][number]> {
  return eachNode(async (after) => (await send(endpoint, UserModelExport, { after })).publicUserModel);
}

export const PEOPLE = defineKind({
  headers: {
    person: PERSON,
    ...PERSON_HEADERS,
    released: ["released"],
    released_to: ["released to"],
    claim_code: ["claim code"],
  },
  required: [["person"]],
  dates: ["birth_date"],
  reader(file) {
    const { releasedTo } = file.options;
    if (!releasedTo)
      file.table.require(
        ["released_to"],
        " If everyone in the file has named the same systems, give them with --released-to.",
      );
    return ({ row, cells }) => {
      const values = personIn(cells, file.table.epoch);
      const [born, other] = readDate(values.birthDate ?? "", file.timeFormat("birth_date").order);
      const systems = listIn(cells.released_to || (releasedTo ?? ""));
      if (systems.length === 0)
        throw new RowProblem(
          "RELEASE_MISSING",
          `The row names no system. Write "chain", or "${NOBODY}" to remove the person.`,
        );
      const person = parseInput(personRow, {
        id: file.requiredId(cells.person, "id"),
        // Convert a birth date to ISO form only if it is unambiguous and has a four-digit year.
        values: born && !other && /\d{4}/.test(values.birthDate ?? "") ? { ...values, birthDate: born } : values,
        released: isBlank(cells.released)
          ? null
          : listIn(cells.released).map(
              (name) => PROPERTY_NAMES.find((property) => normaliseHeader(property) === normaliseHeader(name)) ?? name,
            ),
        releasedTo: systems.map((system) => system.toLowerCase()).filter((system) => system !== NOBODY),
        claimCode: readId(cells.claim_code),
      } satisfies EveryField<typeof personRow>);
      file.requireUnique(person.id, row, `the id ${person.id}`);
      return person;
    };
  },
  mutation: PeopleImport,
  inputsOf: (row) => [row],
  async *exported(endpoint) {
    yield ["person", ...PROPERTY_NAMES.map((name) => name.replace(/[A-Z]/, "_$&").toLowerCase()), "released_to"];
    for await (const { id, values, releasedTo } of ownModel(endpoint))
      yield [id, ...PROPERTY_NAMES.map((name) => values[name]), releasedTo?.join(", ")];
  },
});

export const REGISTRATIONS = defineKind({
  headers: {
    person: PERSON,
    barcode: HEADERS.barcode,
    registered_on: ["registered on", "registered", "registration date", "purchase date", "date"],
    warranty_until: ["warranty until", "warranty end", "warranty expiry", "warranty expires", "warranty"],
  },
  required: [["person"], ["barcode"], ["registered_on"]],
  dates: ["registered_on", "warranty_until"],
  reader:
    (file) =>
    ({ row, cells }) => {
      const day = (field: "registered_on" | "warranty_until"): string =>
        readDateTime(cells[field], "", file.timeFormat(field)).day;
      return parseInput(registrationRow, {
        person: file.requiredId(cells.person, "person"),
        barcode: file.barcode(cells.barcode, row),
        registeredOn: day("registered_on"),
        warrantyUntil: isBlank(cells.warranty_until) ? null : day("warranty_until"),
      } satisfies EveryField<typeof registrationRow>);
    },
  mutation: RegistrationsImport,
  inputsOf: (row) => [row],
  async *exported(endpoint) {
    yield ["person", "barcode", "registered_on", "warranty_until"];
    for await (const { id, registrations } of ownModel(endpoint)) {
      for (const { gtin, registeredOn, warrantyUntil } of registrations) yield [id, gtin, registeredOn, warrantyUntil];
    }
  },
});
