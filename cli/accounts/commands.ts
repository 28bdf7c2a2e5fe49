import { Command } from "commander";
import { accepted } from "../../client/index.ts";
import { send } from "../../client/send.ts";
import { SessionStart, SetupComplete } from "../../generated/operations/tools.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { urlOption } from "../connection.ts";
import { readPassword } from "./password.ts";

export function setupCommand(): Command {
  return new Command("setup")
    .description("create the first administrator, and print a token; asks for a password, or reads it from a pipe")
    .addOption(urlOption())
    .requiredOption("--code <code>", "the one-time code that `aislewise serve` printed")
    .requiredOption("--name <name>", "the administrator's name")
    .requiredOption("--email <address>", "the address to sign in with")
    .addHelpText("after", '\nExample:\n  aislewise setup --code 3f9c… --name "Ada Park" --email ada@example.com')
    .action(async ({ url, ...account }: { url: string; code: string; name: string; email: string }) => {
      const password = await readPassword("New password: ");
      if (process.stdin.isTTY && password !== (await readPassword("Once more: "))) {
        throw new OperatorError("The passwords differ.");
      }
      const { setupComplete } = await send({ url }, SetupComplete, { input: { ...account, password } });
      console.log(accepted(setupComplete).token.value);
      console.error(`${account.email} is the administrator. The token is for AISLEWISE_TOKEN.`);
    });
}

export function signInCommand(): Command {
  return new Command("sign-in")
    .description("print a bearer token; asks for the password, or reads it from a pipe")
    .addOption(urlOption())
    .requiredOption("--email <address>", "the address to sign in with")
    .addHelpText("after", "\nExample:\n  export AISLEWISE_TOKEN=$(aislewise sign-in --email ada@example.com)")
    .action(async ({ url, email }: { url: string; email: string }) => {
      const input = { email, password: await readPassword("Password: ") };
      console.log(accepted((await send({ url }, SessionStart, { input })).sessionStart).token.value);
    });
}
