import { type Caller, callerSchema } from "../access/caller.ts";
import { ask } from "./ask.ts";
import type { Operation } from "./operation.ts";
import type { Subgraph } from "./subgraph.ts";

const GrantHolder: Operation<{ grantHolder: string | null }, { id: string }> = {
  text: "query($id: ID!) { grantHolder(id: $id) }",
};

/** The caller that a grant stands for now, for background work on a partner's behalf. Null if it is no longer valid. */
export async function grantHolder(identity: Subgraph, id: string): Promise<Caller | null> {
  const json = (await ask(identity, GrantHolder, { id })).grantHolder;
  return json === null ? null : callerSchema.parse(JSON.parse(json));
}
