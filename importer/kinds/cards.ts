import { eachNode, send } from "../../client/send.ts";
import { loyaltyCardRow } from "../../domain/imports/rows.ts";
import { CardsExport, CardsImport } from "../../generated/operations/tools.ts";
import { parseInput } from "../../platform/input/parse.ts";
import { isInactive } from "../files/status.ts";
import { readId } from "../files/values.ts";
import { defineKind, type EveryField, HEADERS } from "./kind.ts";

export const CARDS = defineKind({
  headers: {
    card: ["card", "card number", "card no", "card id", "loyalty card", "loyalty card number", "card barcode"],
    customer: HEADERS.customer,
    status: ["status", "card status", "blocked"],
  },
  required: [["card"]],
  expected: ["customer"],

  reader:
    (file) =>
    ({ row, cells }) => {
      const card = parseInput(loyaltyCardRow, {
        number: file.requiredId(cells.card, "card number"),
        customer: readId(cells.customer),
        blocked: isInactive(cells.status, file.table.columns.status, "blocked"),
      } satisfies EveryField<typeof loyaltyCardRow>);
      file.requireUnique(card.number, row, `the card number ${card.number}`);
      return card;
    },

  mutation: CardsImport,
  inputsOf: (row) => [row],

  async *exported(endpoint) {
    yield ["card", "customer", "status"];
    const cards = eachNode(async (after) => (await send(endpoint, CardsExport, { after })).loyaltyCards);
    for await (const { number, shopper, blocked } of cards) {
      yield [number, shopper?.customerNumber, blocked ? "blocked" : "active"];
    }
  },
});
