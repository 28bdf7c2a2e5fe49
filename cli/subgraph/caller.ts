import { type Command, Option } from "commander";
import { type Endpoint, TokenSource } from "../../client/index.ts";
import { explainConnectionFailure } from "../../client/send.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { type ConnectionFlags, endpointOf, withConnectionFlags } from "../connection.ts";
import { readHolder } from "../grants/files.ts";

export interface CallerFlags extends ConnectionFlags {
  key?: string;
  chain?: string;
}

/** Adds the flags with which either a partner or an administrator says who it is. */
export function withCallerFlags(command: Command): Command {
  return withConnectionFlags(command)
    .addOption(new Option("--key <file>", "as a partner: your private key, in place of a token").conflicts("demo"))
    .option("--chain <file>", "with --key: your grant chain (default: that of the contract registered to your key)");
}

/** A key comes before a token, because the token may be left over in the environment. */
export async function signIn(flags: CallerFlags): Promise<Endpoint> {
  const { url, key, chain } = flags;
  if (key) {
    const tokens = new TokenSource({ url, ...(await readHolder({ url, key, chain })) });
    return { url, token: await explainConnectionFailure(url, tokens.get()) };
  }
  if (chain) throw new OperatorError("--chain needs --key.");
  if (!flags.token && !flags.demo)
    throw new OperatorError(
      "Give a partner's key with --key, or a token with --token or AISLEWISE_TOKEN, or use --demo.",
    );
  return endpointOf(flags);
}
