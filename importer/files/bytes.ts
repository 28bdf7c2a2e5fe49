// Streams a file's bytes. It unpacks gzip, and refuses files that are too large or are decompression bombs.
import { createReadStream } from "node:fs";
import { open, stat } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { codeOf, messageOf, OperatorError } from "../../platform/errors/operator-error.ts";

const MAX_FILE_BYTES = 2 ** 32;
const MAX_RATIO = 200;
/** The compression ratio is not checked up to this size, because a small file can be very repetitive. */
const SMALL_FILE_BYTES = 2 ** 24;

/** A file that can be read from the start any number of times. It is never held in memory as a whole. */
export interface Source {
  path: string;
  /** The first chunk of the file, after unpacking gzip. */
  head: Buffer;
  bytes(): AsyncGenerator<Buffer>;
  /** The progress of the most recent pass through the file, from 0 to 1. */
  progress: number;
}

export async function openSource(path: string): Promise<Source> {
  const { size, isGzip } = await inspect(path);
  const source: Source = {
    path,
    head: Buffer.alloc(0),
    progress: 0,
    async *bytes() {
      const file = createReadStream(path);
      let unpacked = 0;
      try {
        for await (const chunk of isGzip ? pipeline(file, createGunzip(), () => undefined) : file) {
          unpacked += (chunk as Buffer).length;
          checkUnpackedSize(file.bytesRead, unpacked);
          source.progress = file.bytesRead / size;
          yield chunk as Buffer;
        }
      } catch (error) {
        throw codeOf(error)?.startsWith("Z_")
          ? new OperatorError(`The gzip file is damaged or cut off: ${messageOf(error)}.`)
          : error;
      } finally {
        file.destroy();
      }
    },
  };
  for await (const head of source.bytes()) return Object.assign(source, { head });
  throw new OperatorError("The file is empty.");
}

export function checkUnpackedSize(packed: number, unpacked: number): void {
  if (unpacked > MAX_FILE_BYTES) throw new OperatorError("The file is over the limit of 4 GB.");
  if (unpacked > SMALL_FILE_BYTES && unpacked > MAX_RATIO * packed)
    throw new OperatorError(`The file unpacks to over ${MAX_RATIO} times its size, as no real export does.`);
}

async function inspect(path: string): Promise<{ size: number; isGzip: boolean }> {
  try {
    const stats = await stat(path);
    if (!stats.isFile())
      throw new Error(stats.isDirectory() ? "it is a folder" : "it is read more than once, so save it to a file first");
    checkUnpackedSize(stats.size, stats.size);
    const handle = await open(path);
    const { buffer } = await handle.read(Buffer.alloc(2), 0, 2).finally(() => handle.close());
    return { size: stats.size, isGzip: buffer.toString("hex") === "1f8b" };
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    throw new OperatorError(
      `Cannot read ${path}: ${codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error)}.`,
    );
  }
}
