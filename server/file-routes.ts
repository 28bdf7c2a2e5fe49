import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Worker } from "node:worker_threads";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { Logger } from "pino";
import { z } from "zod";
import { type Endpoint, RefusedError, request } from "../client/index.ts";
import { currencyCode } from "../domain/money/input.ts";
import { csvOf } from "../importer/export-csv.ts";
import { readOptionsOf, splitPair } from "../importer/files/read-options.ts";
import { KINDS } from "../importer/kinds/index.ts";
import type { AnyKind } from "../importer/kinds/kind.ts";
import type { ImportJob } from "../importer/worker.ts";
import { codeOf } from "../platform/errors/operator-error.ts";
import { Refusal } from "../platform/errors/refusal.ts";
import { parseInput } from "../platform/input/parse.ts";
import { timeZone } from "../platform/runtime/local-time.ts";
import { packagePath } from "../platform/runtime/package-root.ts";
import type { ImportResponseLine } from "../platform/transport/upload.ts";
import { STREAM_TYPE } from "../platform/transport/wire.ts";

const MAX_UPLOAD_BYTES = 2 ** 30;
const MAX_CONCURRENT_UPLOADS = 2;
const WORKER_HEAP_MB = 400;

const flag = z
  .enum(["", "true", "false"])
  .optional()
  .transform((value) => value !== undefined && value !== "false");
const parameters = z.strictObject({
  dryRun: flag,
  keepGood: flag,
  allowNoBarcode: flag,
  releasedTo: z.string().optional(),
  map: z.preprocess((value) => [value ?? []].flat(), z.array(z.string().regex(/^\w+=/, "must be FIELD=HEADER"))),
  currency: currencyCode.optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  dateOrder: z.enum(["dmy", "mdy"]).optional(),
  timeZone: timeZone.optional(),
});

type FileRequest = FastifyRequest<{ Params: { kind: string } }>;

/**
 * Serves `POST /files/:kind` to import a file, and `GET /files/:kind` to export one. Both routes call the API at `url`
 * with the caller's own token, so they have no rights of their own.
 */
export async function serveFiles(parent: FastifyInstance, url: string, log: Logger): Promise<void> {
  const workers = new Set<Worker>();
  let uploadsInProgress = 0;

  async function authorize({ params, headers }: FileRequest): Promise<{ kind: AnyKind; endpoint: Endpoint }> {
    const kind = KINDS.get(params.kind);
    if (!kind) throw new Refusal("NOT_FOUND", `The kinds of file are ${[...KINDS.keys()].join(", ")}.`);
    const endpoint = { url, token: headers.authorization?.replace(/^Bearer +/i, "") };
    // An empty import checks the caller's rights before any of the file is read or sent.
    await request(endpoint, kind.mutation, { input: { rows: [], finish: "DISCARD" } });
    return { kind, endpoint };
  }

  /** Runs the import in a worker thread, and streams the worker's messages to the client as JSON Lines. */
  function importInWorker(job: ImportJob, response: ServerResponse): Promise<void> {
    const worker = new Worker(packagePath("dist/importer/worker.js"), {
      workerData: job,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
    });
    function sendLine(line: ImportResponseLine): void {
      // A slow client misses progress lines, so that they do not pile up in memory.
      if (line.type === "progress" && response.writableNeedDrain) return;
      response.write(`${JSON.stringify(line)}\n`);
    }
    workers.add(worker);
    response
      .on("close", () => void worker.terminate())
      .writeHead(200, { "content-type": STREAM_TYPE, "cache-control": "no-store" });
    worker.on("message", sendLine).on("error", (error) => {
      const isTooLarge = codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY";
      if (!isTooLarge) log.error({ err: error }, "an import failed");
      sendLine({
        type: "error",
        message: isTooLarge
          ? "The file needs too much memory. Use the command instead."
          : "Something went wrong on the server.",
        fields: [],
        header: [],
      });
    });
    return new Promise((resolve) => worker.on("exit", () => resolve(void workers.delete(worker))));
  }

  async function upload(incoming: FileRequest, reply: FastifyReply): Promise<void> {
    const { kind, endpoint } = await authorize(incoming);
    const { dryRun, keepGood, map, ...flags } = parseInput(parameters, incoming.query);
    const pairs = map.map(splitPair).filter((pair) => pair !== null);
    if (pairs.some(([field]) => !Object.hasOwn(kind.headers, field)))
      throw new Refusal("INVALID_INPUT", `map: the fields are ${Object.keys(kind.headers).join(", ")}.`);
    if (uploadsInProgress === MAX_CONCURRENT_UPLOADS)
      throw new Refusal(
        "RATE_LIMITED",
        `The server reads at most ${MAX_CONCURRENT_UPLOADS} files at once. Try again shortly.`,
      );
    uploadsInProgress += 1;
    let folder: string | undefined;
    try {
      folder = await mkdtemp(join(tmpdir(), "aislewise-upload-"));
      const path = join(folder, "file");
      await pipeline(bodyWithSizeLimit(incoming), createWriteStream(path));
      await importInWorker(
        {
          kind: incoming.params.kind,
          path,
          endpoint,
          options: readOptionsOf({ ...flags, map: pairs }),
          dryRun,
          keepGood,
        },
        reply.hijack().raw,
      );
    } finally {
      uploadsInProgress -= 1;
      if (folder) await rm(folder, { recursive: true, force: true });
    }
    reply.raw.end();
  }

  await parent.register(async (app) => {
    app.removeAllContentTypeParsers();
    app.addContentTypeParser("*", (_request, _body, done) => done(null));
    app.addHook("preClose", async () => {
      await Promise.all([...workers].map((worker) => worker.terminate()));
    });
    app.setErrorHandler((error, _, reply) => {
      const refusal = error instanceof Refusal || error instanceof RefusedError ? error : undefined;
      const statuses: Record<string, number> = {
        UNAUTHENTICATED: 401,
        FORBIDDEN: 403,
        NOT_FOUND: 404,
        RATE_LIMITED: 429,
      };
      if (!refusal) log.warn({ err: error }, "a file could not be taken or sent");
      return reply
        .code(refusal ? (statuses[refusal.code] ?? 400) : 503)
        .type("application/json")
        .send({ type: "error", message: refusal?.message ?? "Something went wrong on the server." });
    });
    app.post("/files/:kind", upload);
    app.get("/files/:kind", async (incoming: FileRequest, reply) => {
      const { kind, endpoint } = await authorize(incoming);
      const headers = {
        "content-type": "text/csv; charset=utf-8",
        "content-disposition": `attachment; filename="${incoming.params.kind}.csv"`,
        "cache-control": "no-store",
      };
      return reply.headers(headers).send(Readable.from(csvOf(kind, endpoint)));
    });
  });
}

async function* bodyWithSizeLimit({ raw, headers }: FileRequest): AsyncGenerator<Buffer> {
  const tooLarge = new Refusal("INVALID_INPUT", "An upload may have at most 1 GB. Gzip the file, or use the command.");
  if (Number(headers["content-length"]) > MAX_UPLOAD_BYTES) throw tooLarge;
  let size = 0;
  for await (const chunk of raw) {
    size += (chunk as Buffer).length;
    if (size > MAX_UPLOAD_BYTES) throw tooLarge;
    yield chunk as Buffer;
  }
}
