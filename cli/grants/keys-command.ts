import { writeFile } from "node:fs/promises";
import { Command } from "commander";
import { generateKey } from "../../client/index.ts";
import { codeOf, messageOf, OperatorError } from "../../platform/errors/operator-error.ts";
import { readKey } from "./files.ts";

export function keysCommand(): Command {
  const keys = new Command("keys")
    .description("make and read a partner's keys")
    .addHelpText("after", "\nExample:\n  aislewise keys create acme.key > acme.pub");
  keys
    .command("create <file>")
    .description("write a new private key, and print its public half")
    .addHelpText("after", "\nExample:\n  aislewise keys create partner.key")
    .action(async (file: string) => {
      const key = generateKey();
      await writeFile(file, `${JSON.stringify(key)}\n`, { flag: "wx", mode: 0o600 }).catch((error: unknown) => {
        throw new OperatorError(
          codeOf(error) === "EEXIST"
            ? `${file} exists, and a key is never overwritten.`
            : `Cannot write ${file}: ${messageOf(error)}.`,
        );
      });
      console.log(key.x);
    });
  keys
    .command("inspect <file>")
    .description("print the public half of a key")
    .addHelpText("after", "\nExample:\n  aislewise keys inspect partner.key")
    .action(async (file: string) => console.log((await readKey(file)).x));
  return keys;
}
