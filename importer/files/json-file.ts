import { messageOf, OperatorError } from "../../platform/errors/operator-error.ts";
import { Refusal } from "../../platform/errors/refusal.ts";
import { readTextFile } from "./decode.ts";

/** Gives a JSON file to `use`, and reports whatever that refuses as a fault of the file. */
export async function readJsonFile<Result>(path: string, use: (json: unknown) => Result): Promise<Result> {
  const text = await readTextFile(path);
  try {
    return use(JSON.parse(text));
  } catch (error) {
    if (error instanceof SyntaxError) throw new OperatorError(`${path} is not JSON: ${messageOf(error)}.`);
    throw error instanceof Refusal ? new OperatorError(`${path}: ${error.message}.`) : error;
  }
}
