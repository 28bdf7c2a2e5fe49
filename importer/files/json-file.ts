import { messageOf, OperatorError } from "../../platform/errors/operator-error.ts";
import { Refusal } from "../../platform/errors/refusal.ts";
import { readTextFile } from "./decode.ts";

/** Parses a JSON file and passes it to `use`. A syntax error or a refusal becomes an error that names the file. */
export async function readJsonFile<Result>(path: string, use: (json: unknown) => Result): Promise<Result> {
  const text = await readTextFile(path);
  try {
    return use(JSON.parse(text));
  } catch (error) {
    if (error instanceof SyntaxError) throw new OperatorError(`${path} is not JSON: ${messageOf(error)}.`);
    throw error instanceof Refusal ? new OperatorError(`${path}: ${error.message}.`) : error;
  }
}
