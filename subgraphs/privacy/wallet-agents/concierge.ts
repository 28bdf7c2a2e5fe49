// The concierge is a built-in wallet agent that suggests products and a café.
import type { Graph } from "../../../domain/rdf/graph.ts";
import { literal, type Term, textOf } from "../../../domain/rdf/triples.ts";
import { ProductsLike } from "../../../generated/operations/subgraphs.ts";
import type { WalletValue } from "../../../generated/schema/privacy.ts";
import { RETAILER } from "../../../platform/access/caller.ts";
import { ask } from "../../../platform/transport/ask.ts";
import { CONCIERGE } from "../profile/wallet-agents.ts";
import type { Runtime } from "../runtime.ts";
import { walletOf } from "../wallet/contents.ts";
import { LABEL, TYPE, WITHIN, walletIri } from "../wallet/ontology.ts";
import { factsForBuiltInAgent } from "./knowledge.ts";

const MAX_TASTES = 4;
const BAD_WEATHER = /rain|snow|sleet|storm|hail|drizzle|shower|cold/i;

export interface Suggestion {
  gtin?: string;
  title: string;
  reason: string;
}

/** The cafés, and the words that each diet avoids, are facts in the retailer's own wallet. */
export async function suggest(runtime: Runtime, shopperId: string): Promise<Suggestion[]> {
  const facts = await factsForBuiltInAgent(runtime, CONCIERGE, shopperId);
  if (!facts) return [];
  const labelsOf = (fact: string): string[] => (facts.get(fact) ?? []).map(({ label }) => label.toLowerCase());
  const likes = labelsOf(":likes");
  const diets = labelsOf(":diet");
  const places = facts.get(":location") ?? [];
  const isWet = labelsOf(":weather").some((weather) => BAD_WEATHER.test(weather));
  const { core } = await walletOf(runtime, RETAILER);
  const avoided = diets.flatMap((diet) =>
    [...core.match(["?diet", LABEL, literal(diet)])].flatMap(([thing]) => lowerCaseValues(core, thing, "avoids")),
  );
  const products = await Promise.all(
    likes.slice(0, MAX_TASTES).map(async (search) => {
      const { nodes } = (await ask(runtime.peers.store, ProductsLike, { search })).products;
      const suitable = nodes.filter(
        ({ name, category }) => !avoided.some((each) => `${name} ${category?.handle}`.toLowerCase().includes(each)),
      );
      return suitable.slice(0, 2).map(({ gtin, name }) => ({ gtin, title: name, reason: `You like ${search}.` }));
    }),
  );
  const distinct = new Map(products.flat().map((product) => [product.gtin, product]));
  return [...bestCafe(core, { likes, diets, places, isWet }), ...distinct.values()];
}

function lowerCaseValues(core: Graph, thing: Term, fact: string): string[] {
  return core.objects(thing, walletIri(fact)).map((term) => textOf(term).toLowerCase());
}

function bestCafe(
  core: Graph,
  { likes, diets, places, isWet }: { likes: string[]; diets: string[]; places: WalletValue[]; isWet: boolean },
): Suggestion[] {
  // The IRI of an aisle begins with the IRI of its store, so a prefix test covers both.
  const isNear = (cafe: Term): boolean =>
    core.objects(cafe, WITHIN).some((place) => places.some(({ value }) => `${value}:`.startsWith(`${textOf(place)}:`)));
  const isSuitable = (cafe: Term): boolean =>
    isNear(cafe) &&
    diets.every((diet) => lowerCaseValues(core, cafe, "suits").includes(diet)) &&
    !(isWet && lowerCaseValues(core, cafe, "outdoors").includes("true"));
  const [best] = [...core.match(["?cafe", TYPE, walletIri("Cafe")])]
    .map(([cafe]) => ({
      cafe,
      liked: lowerCaseValues(core, cafe, "serves").filter((served) => likes.includes(served)),
    }))
    .filter(({ cafe }) => isSuitable(cafe))
    .sort((a, b) => b.liked.length - a.liked.length);
  if (!best) return [];

  const goodFor = [...best.liked, ...diets.map((diet) => `${diet} food`)].map((each) => `good for ${each}`);
  const reasons = ["near you", ...(isWet ? ["out of the weather"] : []), ...goodFor];
  const title = textOf(core.objects(best.cafe, LABEL)[0] ?? best.cafe);
  return [{ title, reason: `It is ${new Intl.ListFormat("en").format(reasons)}.` }];
}
