import ICAL from "ical.js";
import { messageOf, OperatorError } from "../../../platform/errors/operator-error.ts";
import { linesOf, lineTooLong, MAX_LINE_CHARACTERS, type Text } from "../decode.ts";
import type { Keyed } from "./keyed.ts";

/** The field names for each vCard property. A structured value has one name per part, and null skips a part. */
const FIELDS: Record<string, (string | null)[]> = {
  n: ["last name", "first name"],
  adr: [null, null, "street", "city", null, "postcode"],
  fn: ["name"],
  uid: ["id"],
  birthplace: ["birth city"],
  nickname: ["username"],
  email: ["email"],
  tel: ["phone"],
};

type JCardProperty = [name: string, parameters: Record<string, unknown>, type: string, value: unknown];

/** Reads vCards. If a card repeats a property, the first value is used. `X-TIER` becomes a field named `tier`. */
export async function* vCards(text: Text): AsyncGenerator<Keyed[]> {
  let card = "";
  let number = 0;
  for await (const lines of linesOf(text)) {
    const cards: Keyed[] = [];
    for (const line of lines) {
      // In vCard 2.1, a quoted-printable line that ends in an equals sign continues on the next line.
      card = /QUOTED-PRINTABLE.*=\r\n$/i.test(card.slice(-2000))
        ? `${card.slice(0, -3)}${line}\r\n`
        : `${card}${line}\r\n`;
      if (card.length > MAX_LINE_CHARACTERS) throw lineTooLong();
      if (!/^END:VCARD/i.test(line)) continue;
      cards.push(fieldsOf(card, ++number));
      card = "";
    }
    yield cards;
  }
  if (card.trim()) throw new OperatorError(`Card ${number + 1} has no end. Is the file cut off?`);
}

function fieldsOf(card: string, number: number): Keyed {
  const fields: Keyed = new Map();
  try {
    const [, properties] = ICAL.parse(prepareForParser(card)) as [string, JCardProperty[]];
    for (const [name, parameters, , value] of properties) {
      const parts = (Array.isArray(value) ? value : [value]).map((part) => [part].flat().join(" "));
      for (const [at, field] of fieldNamesOf(name).entries()) {
        const part = /quoted-printable/i.test(JSON.stringify(parameters))
          ? decodeQuotedPrintable(parts[at] ?? "")
          : parts[at];
        if (field && part && !fields.has(field)) fields.set(field, part.replace(/^(tel|mailto|urn:uuid):/, ""));
      }
    }
  } catch (error) {
    throw new OperatorError(`Card ${number} is no vCard: ${messageOf(error).slice(0, 200)}`);
  }
  return fields;
}

function prepareForParser(card: string): string {
  return (
    card
      .trim()
      // Remove trailing blanks, unless the next line continues this one. After BEGIN:VCARD they would hide the format.
      .replace(/(?<![ \t])[ \t]+(?=\r\n(?![ \t]))/g, "")
      // vCard 2.1 allows parameters without names. Name them TYPE.
      .replace(/^([\w.-]+);[^:]*:/gm, (head) => head.replace(/;(?=[\w-]+[;:])/g, ";TYPE="))
      // The library would rewrite a BDAY value. It leaves an X- property as it is.
      .replace(/^BDAY[^:]*:/gim, "X-BIRTH-DATE:")
  );
}

function fieldNamesOf(property: string): (string | null)[] {
  if (Object.hasOwn(FIELDS, property)) return FIELDS[property] ?? [];
  return property.startsWith("x-") ? [property.slice(2)] : [];
}

function decodeQuotedPrintable(text: string): string {
  return text.replace(/(=[\dA-F]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll("=", ""), "hex").toString());
}
