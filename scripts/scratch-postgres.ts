import { join } from "node:path";
import { randomSecret } from "../platform/crypto/secrets.ts";
import { type EmbeddedPostgres, startEmbeddedPostgres } from "../platform/database/embedded/server.ts";
import { startAll } from "../platform/runtime/tasks.ts";
import { scratchFolder } from "./scratch.ts";

/** Starts a temporary PostgreSQL server. Its files are deleted when it stops. */
export function startScratchPostgres(maxConnections?: number): Promise<EmbeddedPostgres> {
  return startAll(async (parts) => {
    const folder = await scratchFolder(parts);
    const options = {
      folder: join(folder, "postgres"),
      password: randomSecret(),
      maxConnections,
      notice: () => undefined,
    };
    return { url: parts.add(await startEmbeddedPostgres(options)).url };
  });
}
