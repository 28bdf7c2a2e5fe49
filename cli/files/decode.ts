import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import iconv from "iconv-lite";
import { codeOf, messageOf, OperatorError } from "../../platform/errors/operator-error.ts";

const MAX_FILE_MEGABYTES = 100;

const NOT_TEXT = {
  "504b0304": "a workbook or a zip file",
  d0cf11e0: "an Excel workbook",
  "1f8b": "compressed with gzip",
};

export interface DecodedFile {
  text: string;
  /** What had to be assumed. */
  notices: string[];
}

/** Reads a text file in whichever encoding it was saved in. */
export async function readTextFile(path: string): Promise<DecodedFile> {
  const bytes = await readBytes(path);
  const start = bytes.subarray(0, 4).toString("hex");
  const [, kind] = Object.entries(NOT_TEXT).find(([magic]) => start.startsWith(magic)) ?? [];
  if (kind) throw new OperatorError(`${path} is ${kind}. Save it as CSV first.`);

  const encoding = encodingOf(bytes, start);
  if (encoding === "windows-1252") refuseMixedEncodings(path, bytes);
  const text = iconv.decode(bytes, encoding).normalize();
  if (text.includes("\0")) throw new OperatorError(`${path} is not a text file: it has NUL bytes.`);
  const notices = encoding === "windows-1252" ? ["The file is not UTF-8, and was read as Windows-1252."] : [];
  // Old DOS programs end a file with Ctrl-Z.
  return { text: text.endsWith("\x1a") ? text.slice(0, -1) : text, notices };
}

function encodingOf(bytes: Buffer, start: string): string {
  if (start === "fffe0000" || start === "0000feff") return "utf-32";
  // Without a byte-order mark, UTF-16 shows in the zero byte of a header's first letter.
  if (/^(fffe|feff|00|..00)/.test(start)) return "utf-16";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** Read as Windows-1252, a UTF-8 file with one stray byte would have every accent garbled. */
function refuseMixedEncodings(path: string, bytes: Buffer): void {
  const asUtf8 = bytes.toString("utf8");
  const count = (pattern: RegExp): number => asUtf8.match(pattern)?.length ?? 0;
  if (count(/[^\p{ASCII}\uFFFD]/gu) < count(/\uFFFD/g)) return;
  const line = asUtf8.slice(0, asUtf8.indexOf("\uFFFD")).split("\n").length;
  throw new OperatorError(`${path} is UTF-8, but line ${line} is not. Mend that line, and save the file as UTF-8.`);
}

async function readBytes(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) {
      size += (chunk as Buffer).length;
      if (size > MAX_FILE_MEGABYTES * 2 ** 20) throw new Error(`it is over the limit of ${MAX_FILE_MEGABYTES} MB`);
      chunks.push(chunk as Buffer);
    }
  } catch (error) {
    const causes: Record<string, string> = { ENOENT: "there is no such file", EISDIR: "it is a folder" };
    throw new OperatorError(`Cannot read ${path}: ${causes[codeOf(error) ?? ""] ?? messageOf(error)}.`);
  }
  return Buffer.concat(chunks);
}
