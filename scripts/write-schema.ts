// `npm run schema`: writes the composed schemas, which are committed. A test fails when they are stale.
import { writeFile } from "node:fs/promises";
import { composeSchemas } from "./compose.ts";
import { exitWithShortErrors } from "./short-errors.ts";

exitWithShortErrors();
for (const [name, sdl] of Object.entries(composeSchemas())) await writeFile(`schema/${name}.graphql`, sdl);
