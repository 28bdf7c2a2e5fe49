import { existsSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import Fastify from "fastify";
import { z } from "zod";
import { balancesIn, JOURNAL_FILE, type NewAccount, SandboxBank } from "../demo/sandbox-bank/index.ts";
import { price } from "../domain/money/input.ts";
import { toDecimal } from "../domain/money/money.ts";
import { readJsonFile } from "../importer/files/json-file.ts";
import { publicKeyText } from "../platform/crypto/jwk.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import { lockDataFolder } from "../platform/files/data-folder.ts";
import { parseInput, text } from "../platform/input/parse.ts";
import { startAll } from "../platform/runtime/tasks.ts";
import { listen } from "../server/listener.ts";
import { readSettings } from "../server/settings.ts";
import { stopSignal } from "./stop-signal.ts";

const accountsFile = z.array(
  z.strictObject({ number: text(60), balance: price, pin: text(60).optional(), storeKey: publicKeyText.optional() }),
  "The file must hold a list of accounts",
);

const EXAMPLE = `
The accounts look like this. A store's key is its paymentKey in the API.
  [{"number": "100200", "pin": "4711", "balance": {"minor": 50000, "currency": "USD"}},
   {"number": "MY-STORE", "storeKey": "…", "balance": {"minor": 0, "currency": "USD"}}]

Example:
  aislewise bank serve --accounts accounts.json`;

export function bankCommand(): Command {
  const data = new Option("--data <dir>", "folder for its books").default(".aislewise/bank");
  const serve = new Command("serve")
    .description("run the sandbox bank")
    .addOption(data)
    .option("--accounts <file>", "accounts to open, in JSON; those that exist are left as they are")
    .option("--host <address>", "address to listen on", "127.0.0.1")
    .option("--port <n>", "port to listen on", "4200")
    .addHelpText("after", EXAMPLE)
    .action(serveBank);
  const balances = new Command("balances")
    .description("print the balance of each account")
    .addHelpText("after", "\nExample:\n  aislewise bank balances --data .aislewise/demo")
    .addOption(data)
    .action(({ data: folder }: { data: string }) => {
      const file = join(folder, JOURNAL_FILE);
      if (!existsSync(file)) throw new OperatorError(`${folder} holds no bank. Name its folder with --data.`);
      for (const { number, balance } of balancesIn(file))
        console.log(`${number}\t${toDecimal(balance)}\t${balance.currency}`);
    });
  return new Command("bank")
    .description("a sandbox bank, to try paying by phone; it holds no real money")
    .addHelpText("after", "\nExample:\n  aislewise bank serve --accounts accounts.json")
    .addCommand(serve)
    .addCommand(balances);
}

async function serveBank(flags: { accounts?: string }): Promise<void> {
  const signalled = stopSignal();
  const { data, host, port } = readSettings({ ...flags });
  const accounts: NewAccount[] = flags.accounts
    ? await readJsonFile(flags.accounts, (json) => parseInput(accountsFile, json))
    : [];
  const server = await startAll(async (parts) => {
    const folder = parts.add(await lockDataFolder(data));
    const bank = parts.add(new SandboxBank(folder.path(JOURNAL_FILE), () => new Date()));
    const listener = parts.add(await listen(host, port));
    for (const account of accounts) bank.open(account);
    const app = Fastify();
    bank.serve(app, "/");
    await app.ready();
    listener.open({ request: app.routing, upgrade: (_, socket) => socket.destroy() });
    console.log(
      `The sandbox bank is ready at ${listener.origin}\nIt holds no real money. A store reaches it with:\n  --bank-url ${listener.origin} --bank-key=${bank.publicKey} --bank-payee ITS_ACCOUNT`,
    );
    return {};
  });
  await signalled;
  await server.stop();
}
