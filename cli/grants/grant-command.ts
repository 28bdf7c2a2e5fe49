import { Command, InvalidArgumentError } from "commander";
import { accepted, delegate, grantId, TokenSource } from "../../client/index.ts";
import { allPages, explainConnectionFailure, send } from "../../client/send.ts";
import { describeLimits } from "../../domain/grants/describe-limits.ts";
import { DELEGABLE_RIGHTS, delegable, readGrant } from "../../domain/grants/grant.ts";
import { limitsInput } from "../../domain/grants/limits-input.ts";
import { ContractSign, PartnerInvite, Partners, SubscriberAdd } from "../../generated/operations/tools.ts";
import type { Right } from "../../generated/schema/types.ts";
import type { Limits } from "../../platform/access/limits.ts";
import { publicKeyText } from "../../platform/crypto/jwk.ts";
import { messageOf } from "../../platform/errors/operator-error.ts";
import { parseInput } from "../../platform/input/parse.ts";
import { after, DAY, SECOND } from "../../platform/runtime/clock.ts";
import { type ConnectionFlags, endpointOf, urlOption, withConnectionFlags } from "../connection.ts";
import { type HolderFlags, readGrantChain, readHolder } from "./files.ts";

interface Terms {
  to: string;
  rights?: Right[];
  limits?: Limits;
  days?: number;
  inHouse?: boolean;
}

const DEFAULT_DAYS = 90;

export function withHolderFlags(command: Command): Command {
  return command
    .addOption(urlOption())
    .requiredOption("--key <file>", "your private key")
    .option(
      "--chain <file>",
      "your grant chain (default: that of the contract registered to your key, from the server)",
    );
}

function withTerms(command: Command, days: string): Command {
  return command
    .requiredOption(
      "--to <public-key>",
      "the holder's public key",
      flagParser((value) => parseInput(publicKeyText, value)),
    )
    .option("--rights <rights>", `some of ${DELEGABLE_RIGHTS.join(",")}`, flagParser(rightsIn))
    .option(
      "--limits <json>",
      'such as {"regions":["west"]}',
      flagParser((value) => parseInput(limitsInput, JSON.parse(value))),
    )
    .option("--days <n>", `how long it lasts (default: ${days})`, flagParser(daysIn));
}

export function grantCommand(): Command {
  const example = (line: string): ["after", string] => ["after", `\nExample:\n  aislewise grant ${line}`];
  const grant = new Command("grant")
    .description("create, delegate, inspect and exchange grants")
    .addHelpText("after", "\nExample:\n  aislewise grant inspect acme.chain");

  withTerms(withConnectionFlags(grant.command("create <partner>")), "a year")
    .description("as an administrator: sign a contract with a partner, new or known, and print its grant chain")
    .requiredOption("--tier <tier>", "platinum, gold, regular, service, club, or one of your own")
    .addHelpText(...example('create "Acme" --tier platinum --to PUBLIC_KEY'))
    .action(createContract);

  withTerms(withHolderFlags(grant.command("delegate <holder>")), String(DEFAULT_DAYS))
    .option("--in-house", "the holder is your own staff or software, and not another company")
    .description("delegate your rights to a subcontractor, and print its grant chain; with --chain it needs no server")
    .addHelpText(
      ...example(
        `delegate "Pacific" --key partner.key --to PUBLIC_KEY --limits '{"regions":["west"]}' > pacific.chain`,
      ),
    )
    .action(async (holder: string, flags: HolderFlags & Terms) => {
      const { key, chain: grantChain } = await readHolder(flags);
      const {
        to: publicKey,
        rights = ["INTENTS_READ", "OFFERS_PUBLISH"],
        limits,
        days = DEFAULT_DAYS,
        inHouse,
      } = flags;
      print(
        await delegate(grantChain, key, {
          holder,
          publicKey,
          rights,
          limits,
          inHouse,
          expiresAt: after(new Date(), days * DAY),
        }),
      );
    });

  grant
    .command("inspect <chain-file>")
    .description(
      "print what each link of a grant chain says; it checks no signature, and the `explain` query has what is in force",
    )
    .addHelpText(...example("inspect pacific.chain"))
    .action(async (file: string) => print((await readGrantChain(file)).map(describe)));

  withHolderFlags(grant.command("exchange"))
    .description("exchange your grant chain for a bearer token, and print that")
    .addHelpText(...example("exchange --key partner.key"))
    .action(async (flags: HolderFlags) => {
      console.log(
        await explainConnectionFailure(
          flags.url,
          new TokenSource({ url: flags.url, ...(await readHolder(flags)) }).get(),
        ),
      );
    });
  return grant;
}

async function createContract(name: string, flags: ConnectionFlags & Terms & { tier: string }): Promise<void> {
  const endpoint = await endpointOf(flags);
  const partners = await allPages(async (from) => (await send(endpoint, Partners, { after: from })).partners);
  const { id: organizationId } =
    partners.find((partner) => partner.name.toLowerCase() === name.toLowerCase()) ??
    accepted((await send(endpoint, PartnerInvite, { input: { name } })).result).organization;

  const { tier, to: publicKey, rights, limits, days } = flags;
  const endsAt = days ? after(new Date(), days * DAY).toISOString() : undefined;
  const input = { organizationId, tier, publicKey, rights, limits: limits && describeLimits(limits), endsAt };
  const { chain: grantChain } = accepted((await send(endpoint, ContractSign, { input })).result);
  accepted((await send(endpoint, SubscriberAdd, { input: { organizationId, channel: "INTENTS" } })).result);
  print(grantChain);
}

function describe(jws: string): object {
  const { sub: holder, cnf, contract, rights, limits, exp = 0 } = readGrant(jws) ?? {};
  return {
    id: grantId(jws),
    holder,
    publicKey: cnf?.jwk.x,
    contract,
    rights,
    limits,
    expiresAt: new Date(exp * SECOND),
  };
}

function print(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

/** Wraps the parser of a flag, so that commander reports its errors as an invalid argument. */
function flagParser<T>(read: (value: string) => T): (value: string) => T {
  return (value) => {
    try {
      return read(value);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

function rightsIn(value: string): Right[] {
  const names = value.toUpperCase().split(/[\s,]+/);
  const stray = names.find((name) => delegable([name]).length === 0);
  if (stray !== undefined) throw new Error(`A grant cannot carry "${stray}".`);
  return delegable(names);
}

function daysIn(value: string): number {
  if (!/^[1-9]\d{0,4}$/.test(value)) throw new Error("It must be a whole number of days.");
  return Number(value);
}
