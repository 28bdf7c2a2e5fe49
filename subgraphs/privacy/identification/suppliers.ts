// Reads a supplier's records from the manufacturer subgraph, from its GraphQL server, or from an RDF/XML document. All
// records are read, so the supplier learns nothing about the retailer's shoppers.
import { z } from "zod";
import { PROPERTY_NAMES } from "../../../domain/matching/properties.ts";
import { type PublicPerson, publicPerson } from "../../../domain/matching/public-person.ts";
import { parseRdf } from "../../../domain/rdf/parse.ts";
import { PublicUserModel } from "../../../generated/operations/subgraphs.ts";
import type { IdentificationSystem } from "../../../generated/prisma/privacy/client.ts";
import { RETAILER_AS_REQUESTER } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import { readDate } from "../../../platform/input/dates.ts";
import { MINUTE } from "../../../platform/runtime/clock.ts";
import { ask } from "../../../platform/transport/ask.ts";
import { CallFailed, parseAnswer } from "../../../platform/transport/outbound.ts";
import type { Runtime } from "../runtime.ts";

const PAGE_SIZE = 200;
const DOCUMENT_LIMITS = { deadline: MINUTE, maxBytes: 2 ** 25 };

const page = z.object({
  nodes: z.array(z.unknown()).max(PAGE_SIZE),
  pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullish() }),
});
const answer = z.object({ errors: z.undefined().optional(), data: z.object({ publicUserModel: page }) });

/** Yields the supplier's records page by page. An invalid record is skipped. */
export async function* peopleOf(
  runtime: Runtime,
  system: IdentificationSystem,
  stopping: AbortSignal,
): AsyncGenerator<PublicPerson[]> {
  const pages = system.source === "RDF_XML" ? rdfPages(runtime, system, stopping) : graphqlPages(runtime, system);
  for await (const nodes of pages) yield nodes.flatMap((node) => publicPerson.safeParse(node).data ?? []);
}

function headersFor({ vault }: Runtime, { id, sealedToken }: IdentificationSystem): Record<string, string> {
  return sealedToken ? { authorization: `Bearer ${vault.open(sealedToken, id)}` } : {};
}

async function* graphqlPages(runtime: Runtime, system: IdentificationSystem): AsyncGenerator<unknown[]> {
  async function read(after: string | null): Promise<z.infer<typeof page>> {
    const variables = { systemId: system.id, after };
    if (!system.url)
      return (await ask(runtime.peers.manufacturer, PublicUserModel, variables, RETAILER_AS_REQUESTER)).publicUserModel;
    const body = await runtime.outbound.post(
      system.url,
      JSON.stringify({ query: PublicUserModel.text, variables }),
      headersFor(runtime, system),
    );
    return parseAnswer(answer, body, "a page of a public user model").data.publicUserModel;
  }

  const cursors = new Set<string | null>();
  for (let after: string | null = null; ; ) {
    if (cursors.has(after)) throw new CallFailed("Pages that go round in a circle");
    cursors.add(after);
    const { nodes, pageInfo } = await read(after);
    yield nodes;
    if (!pageInfo.hasNextPage) return;
    if (nodes.length === 0) throw new CallFailed("An empty page that is not the last");
    after = pageInfo.endCursor ?? null;
  }
}

/** Properties are matched by local name, ignoring case and underscores. So `reg:First_name` is `firstName`. */
async function* rdfPages(
  runtime: Runtime,
  system: IdentificationSystem,
  stopping: AbortSignal,
): AsyncGenerator<unknown[]> {
  const url = system.url ?? "";
  const body = await runtime.outbound.get(url, headersFor(runtime, system), { ...DOCUMENT_LIMITS, stopping });
  const quads = await parseRdf(body, url).catch((error: unknown) => {
    throw error instanceof Refusal ? new CallFailed(error.message) : error;
  });
  const localName = (name: string): string => name.replace(/^.*[#/]|_/g, "").toLowerCase();
  const valuesBySubject = new Map<string, Map<string, string[]>>();
  for (const { subject, predicate, object } of quads) {
    const values = valuesBySubject.get(subject.value) ?? new Map<string, string[]>();
    const name = localName(predicate.value);
    valuesBySubject.set(
      subject.value,
      values.set(name, [...(values.get(name) ?? []).slice(-PAGE_SIZE + 1), object.value]),
    );
  }
  const firstValue = (subject: string, name: string): string | undefined =>
    valuesBySubject.get(subject)?.get(localName(name))?.[0];
  const dateValue = (subject: string, name: string): string | undefined => readDate(firstValue(subject, name) ?? "")[0];
  const people = [
    ...new Set(quads.filter(({ subject }) => subject.termType === "NamedNode").map(({ subject }) => subject.value)),
  ]
    .filter((id) => [...PROPERTY_NAMES, "claimHash"].some((name) => firstValue(id, name)))
    .map((id) => ({
      id,
      values: Object.fromEntries(PROPERTY_NAMES.map((name) => [name, firstValue(id, name)])),
      claimHash: firstValue(id, "claimHash"),
      registrations: (valuesBySubject.get(id)?.get("registration") ?? []).map((node) => ({
        gtin: firstValue(node, "gtin"),
        registeredOn: dateValue(node, "registeredOn"),
        warrantyUntil: dateValue(node, "warrantyUntil"),
      })),
    }));
  for (let at = 0; at < people.length; at += PAGE_SIZE) yield people.slice(at, at + PAGE_SIZE);
}
