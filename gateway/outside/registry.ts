// Reads the schema registry, which is in the identity subgraph.
import type { Logger } from "pino";
import { LiveSubgraphs, StoredSupergraph, SupergraphStore } from "../../generated/operations/gateway.ts";
import { sha256 } from "../../platform/crypto/secrets.ts";
import { builtInSupergraph } from "../../platform/federation/built-in.ts";
import { compose, servicesOf, supergraphKey, withoutClashes } from "../../platform/federation/compose.ts";
import { OutsideSchema } from "../../platform/federation/outside-schema.ts";
import { ask } from "../../platform/transport/ask.ts";
import type { Subgraph } from "../../platform/transport/subgraph.ts";
import type { LiveVersion } from "./subgraph.ts";

export interface RegistryState {
  /** Changes whenever anything in `versions` does. */
  revision: string;
  versions: LiveVersion[];
}

export const EMPTY_REGISTRY: RegistryState = { revision: sha256("[]"), versions: [] };

export async function readRegistry(identity: Subgraph): Promise<RegistryState> {
  const { liveSubgraphs } = await ask(identity, LiveSubgraphs, {});
  return {
    revision: sha256(JSON.stringify(liveSubgraphs)),
    versions: liveSubgraphs.map(({ name, url, isRetailers, schema }) => ({
      name,
      url,
      isRetailer: isRetailers,
      schema: OutsideSchema.of(schema),
    })),
  };
}

/**
 * The supergraph with these versions, or null if they do not compose. The registry has usually stored it. After a removal
 * or an upgrade it has not, and the gateway composes it. No outside server is called, so none has to be up.
 */
export async function supergraphOf(
  identity: Subgraph,
  versions: readonly LiveVersion[],
  log: Logger,
  stopping: AbortSignal,
): Promise<string | null> {
  if (versions.length === 0) return builtInSupergraph();
  const served = withoutClashes(versions);
  for (const { name } of versions.filter((version) => !served.includes(version)))
    log.error(`the outside subgraph ${name} is not served, because this release has a type or field of the same name`);

  const services = servicesOf(served);
  const key = supergraphKey(services);
  const { storedSupergraph } = await ask(identity, StoredSupergraph, { key });
  if (storedSupergraph) return storedSupergraph;

  const composition = await compose(services, "gateway", stopping);
  if ("problems" in composition) {
    log.error({ problems: composition.problems }, "the outside subgraphs do not compose, so the schema stays as it is");
    return null;
  }
  await ask(identity, SupergraphStore, { key, sdl: composition.sdl });
  return composition.sdl;
}
