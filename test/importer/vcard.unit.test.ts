import { expect, test } from "vitest";
import { readAs } from "../support/files.ts";

const LINES = [
  "BEGIN:VCARD",
  "VERSION:3.0",
  "UID:1",
  "N:van ",
  " Dam;Zoë;;;",
  "BDAY:1980-03-14",
  "X-RELEASED-TO:chain",
  "END:VCARD",
];

test.each(["", "  ", "\t"])(
  "a card whose lines end in %j reads alike, and keeps a blank before a fold",
  async (blanks) => {
    const text = LINES.map((line) => (line.startsWith("N:") ? line : line + blanks)).join("\n");
    expect((await readAs("people", text)).rows).toMatchObject([
      { id: "1", values: { firstName: "Zoë", lastName: "van Dam", birthDate: "1980-03-14" } },
    ]);
  },
);
