// Detects a text file's encoding, and streams the file as text.
import { StringDecoder } from "node:string_decoder";
import iconv from "iconv-lite";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { openSource, type Source } from "./bytes.ts";

export const MAX_LINE_CHARACTERS = 1_000_000;
const MAX_WHOLE_MEGABYTES = 100;

/** The first bytes, in hex, of some files that are not text. */
const NOT_TEXT = {
  "504b0304": "a zip file",
  d0cf11e0: "an old or password-protected Excel workbook",
  "25504446": "a PDF",
  "1f8b": "compressed twice",
};

export interface Text {
  /** The start of the text, for detecting the format. */
  head: string;
  chunks(): AsyncGenerator<string>;
  /** Messages for the user about what had to be assumed. */
  notices: string[];
}

/** Opens a text file in UTF-8, UTF-16, UTF-32 or Windows-1252. */
export async function openText(source: Source): Promise<Text> {
  const start = source.head.subarray(0, 4).toString("hex");
  const [, kind] = Object.entries(NOT_TEXT).find(([magic]) => start.startsWith(magic)) ?? [];
  if (kind) throw new OperatorError(`The file is ${kind}. Save it as CSV or xlsx first.`);
  const encoding = await encodingOf(source, start);

  async function* chunks(): AsyncGenerator<string> {
    const decoder = iconv.getDecoder(encoding);
    for await (const bytes of source.bytes()) {
      const text = decoder.write(bytes);
      if (text.includes("\0")) throw new OperatorError("The file is not text: it has NUL bytes.");
      // Old DOS programs end a file with Ctrl-Z.
      yield text.endsWith("\x1a") ? text.slice(0, -1) : text;
    }
    yield decoder.end() ?? "";
  }

  return {
    head: iconv.decode(source.head, encoding),
    chunks,
    notices: encoding === "windows-1252" ? ["The file is not UTF-8, and was read as Windows-1252."] : [],
  };
}

/** Reads a whole file into memory, for formats that cannot be streamed. */
export async function readTextFile(path: string): Promise<string> {
  let text = "";
  for await (const chunk of (await openText(await openSource(path))).chunks()) {
    text += chunk;
    if (text.length > MAX_WHOLE_MEGABYTES * 2 ** 20)
      throw new OperatorError(`${path} is over the limit of ${MAX_WHOLE_MEGABYTES} MB.`);
  }
  return text.normalize();
}

/** Yields the text's lines in batches, one batch for each chunk. */
export async function* linesOf({ chunks }: Text): AsyncGenerator<string[]> {
  let rest = "";
  for await (const chunk of chunks()) {
    const text = rest + chunk;
    // A carriage return at the end of a chunk may be the first half of CRLF, so it waits for the next chunk.
    const lines = text.split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop() ?? "";
    if (rest.length > MAX_LINE_CHARACTERS) throw lineTooLong();
    yield lines;
  }
  yield [rest.replace(/\r$/, "")];
}

export const lineTooLong = (): OperatorError =>
  new OperatorError(`A line is over ${MAX_LINE_CHARACTERS} characters long.`);

async function encodingOf(source: Source, start: string): Promise<string> {
  if (start === "fffe0000" || start === "0000feff") return "utf-32";
  // UTF-16 has a byte-order mark, or else a zero byte in its first character.
  if (/^(fffe|feff|00|..00)/.test(start)) return "utf-16";

  const decoder = new StringDecoder("utf8");
  const seen = { validNonAscii: 0, invalid: 0, firstInvalidLine: 1, lineLength: 0 };
  function tally(text: string): void {
    const count = (pattern: RegExp, part = text): number => part.match(pattern)?.length ?? 0;
    if (seen.invalid === 0) seen.firstInvalidLine += count(/\n/g, text.split("\uFFFD", 1)[0]);
    seen.validNonAscii += count(/[^\p{ASCII}\uFFFD]/gu);
    seen.invalid += count(/\uFFFD/g);
    // XML may be all on one line, so the end of a tag counts as the end of a line.
    seen.lineLength = /[\r\n>]/.test(text) ? 0 : seen.lineLength + text.length;
    if (seen.lineLength > 4 * MAX_LINE_CHARACTERS && !/^\W*[[{]/.test(source.head.toString())) throw lineTooLong();
  }
  for await (const bytes of source.bytes()) {
    // The decoder marks invalid bytes with U+FFFD. If the file itself contains U+FFFD, that is valid UTF-8, so replace
    // it first.
    tally(
      decoder.write(
        bytes.includes("\uFFFD")
          ? Buffer.from(bytes.toString("latin1").replaceAll("\xef\xbf\xbd", "?"), "latin1")
          : bytes,
      ),
    );
  }
  tally(decoder.end());
  if (seen.invalid === 0) return "utf-8";
  // Fall back only if most non-ASCII text is invalid. Reading a UTF-8 file with one bad byte as Windows-1252 would
  // corrupt every accented letter.
  if (seen.validNonAscii < seen.invalid) return "windows-1252";
  throw new OperatorError(
    `The file is UTF-8, but line ${seen.firstInvalidLine} is not. Fix that line, and save the file as UTF-8.`,
  );
}
