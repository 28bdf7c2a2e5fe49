#!/usr/bin/env node
import { RefusedError } from "../client/errors.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import { Refusal } from "../platform/errors/refusal.ts";
import { withoutControls } from "./output.ts";
import { createProgram } from "./program.ts";

// Outside production mode, graphql, Prisma and Apollo run slow development checks. This line runs in time, because
// those packages are loaded later, with the command.
process.env.NODE_ENV ??= "production";

// `aislewise … | head` closes the pipe early. That is not an error.
process.stdout.on("error", () => process.exit());

try {
  await (await createProgram(process.argv[2])).parseAsync();
} catch (error) {
  if (!(error instanceof OperatorError || error instanceof RefusedError || error instanceof Refusal)) throw error;
  console.error(`aislewise: ${withoutControls(error.message)}`);
  process.exitCode = 1;
}
