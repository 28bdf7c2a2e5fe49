// A backup file is gzipped JSON Lines: a header, and then the dump of each database, one chunk on each line. The gzip
// trailer shows that the file is complete.
import { createReadStream, createWriteStream } from "node:fs";
import { link, rm } from "node:fs/promises";
import { pipeline as pipeStreams } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { z } from "zod";
import { DEMO_FILES } from "../../demo/demo.ts";
import { keyRing } from "../../platform/crypto/keys.ts";
import { dumpChunk } from "../../platform/database/dump.ts";
import { codeOf, messageOf, OperatorError } from "../../platform/errors/operator-error.ts";
import { linesOf } from "../../platform/files/lines.ts";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";

const VERSION = 1;

const versioned = z.object({ aislewiseBackup: z.int() });

const header = z.object({
  id: z.string(),
  at: z.string(),
  formats: z.record(z.enum(SUBGRAPH_NAMES), z.object({ format: z.int(), migrations: z.array(z.string()) })),
  /** Derived from the secret, so that a restore can detect a wrong secret even if the backup has no keys. */
  secretCheck: z.string(),
  keys: z.object({ secret: z.string(), encryptionKeys: z.array(z.string()) }).optional(),
  /** The files that a demo keeps in its data folder. */
  files: z.partialRecord(z.enum(DEMO_FILES), z.string()),
});

const entry = z.tuple([z.enum(SUBGRAPH_NAMES), dumpChunk]);

export type Header = z.infer<typeof header>;
export type Entry = z.infer<typeof entry>;

export const secretCheckOf = (secret: string): string => keyRing(secret)("backup check").export().toString("base64url");

/** The file is written completely or not at all. Only its owner can read it, and an existing file is never replaced. */
export async function writeBackup(file: string, head: Header, entries: AsyncIterable<Entry>): Promise<void> {
  async function* lines(): AsyncGenerator<string> {
    yield `${JSON.stringify({ aislewiseBackup: VERSION, ...head })}\n`;
    for await (const each of entries) yield `${JSON.stringify(each)}\n`;
  }
  const draft = `${file}.${process.pid}.part`;
  try {
    await pipeline(lines, createGzip(), createWriteStream(draft, { flags: "wx", mode: 0o600, flush: true }));
    await link(draft, file);
  } catch (error) {
    throw new OperatorError(
      `No backup was written to ${file}: ${codeOf(error) === "EEXIST" ? "it exists already" : messageOf(error)}.`,
    );
  } finally {
    await rm(draft, { force: true });
  }
}

/**
 * Reads and validates the whole file, so that a restore finds any damage before it changes anything. Returns the
 * header.
 */
export async function checkBackup(file: string): Promise<Header> {
  let head: Header | undefined;
  try {
    for await (const value of jsonLinesIn(file)) {
      if (head) entry.parse(value);
      else if (versioned.parse(value).aislewiseBackup <= VERSION) head = header.parse(value);
      else throw new OperatorError(`${file} was written by a newer Aislewise. Upgrade to restore it.`);
    }
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    if (error instanceof Error && "syscall" in error) throw new OperatorError(`Cannot read ${file}: ${error.message}.`);
    head = undefined;
  }
  if (!head) throw new OperatorError(`${file} is not an Aislewise backup, or is damaged or cut short.`);
  return head;
}

export async function* entriesIn(file: string): AsyncGenerator<Entry> {
  for await (const value of jsonLinesIn(file)) if (Array.isArray(value)) yield entry.parse(value);
}

async function* jsonLinesIn(file: string): AsyncGenerator<unknown> {
  // Not `stream.compose`: with that, the error from a truncated file can go uncaught, and reading then never ends.
  const input = pipeStreams(createReadStream(file), createGunzip(), () => undefined);
  try {
    for await (const line of linesOf(input)) yield JSON.parse(line);
  } finally {
    input.destroy();
  }
}
