import { buildClientSchema, getIntrospectionQuery, type IntrospectionQuery, printSchema } from "graphql";
import { send } from "../../client/send.ts";
import { SubgraphLiveSchema } from "../../generated/operations/tools.ts";
import { OperatorError } from "../../platform/errors/operator-error.ts";
import { OutsideSchema } from "../../platform/federation/outside-schema.ts";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { printBuiltIn } from "./built-in.ts";
import { type CallerFlags, signIn } from "./caller.ts";
import { noSuchSubgraph } from "./versions.ts";

const INTROSPECTION = getIntrospectionQuery({
  inputValueDeprecation: true,
  specifiedByUrl: true,
  directiveIsRepeatable: true,
});

/** The SDL of a built-in subgraph, of an outside subgraph's live version or, without a name, of the public API. */
export async function schemaOf(name: string | undefined, flags: CallerFlags): Promise<string> {
  const builtIn = SUBGRAPH_NAMES.find((each) => each === name);
  if (builtIn) return printBuiltIn(builtIn);
  try {
    return await (name === undefined ? publicApi(flags) : liveSchema(name, flags));
  } catch (error) {
    if (!(error instanceof OperatorError)) throw error;
    throw new OperatorError(`${error.message}\nThese subgraphs need no server: ${SUBGRAPH_NAMES.join(", ")}.`);
  }
}

async function publicApi(flags: CallerFlags): Promise<string> {
  const endpoint = flags.demo || flags.key || flags.token ? await signIn(flags) : { url: flags.url };
  return printSchema(buildClientSchema(await send<IntrospectionQuery, object>(endpoint, { text: INTROSPECTION }, {})));
}

async function liveSchema(name: string, flags: CallerFlags): Promise<string> {
  const { subgraph } = await send(await signIn(flags), SubgraphLiveSchema, { name });
  if (!subgraph) throw noSuchSubgraph(name);
  if (!subgraph.live) throw new OperatorError(`No version of ${name} is live.`);
  return OutsideSchema.of(subgraph.live.review.schema).forComposition();
}
