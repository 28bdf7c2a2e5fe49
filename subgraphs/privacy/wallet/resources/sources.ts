// The sources that can supply a wallet with facts: the built-in ones, the owner's resources, and those in the
// retailer's directory.
import { LRUCache } from "lru-cache";
import { z } from "zod";
import {
  type Bindings,
  literal,
  parsePatterns,
  substitute,
  type Term,
  type Triple,
  textOf,
  variablesIn,
} from "../../../../domain/rdf/triples.ts";
import { ShopperContext } from "../../../../generated/operations/subgraphs.ts";
import { RETAILER } from "../../../../platform/access/caller.ts";
import { SECOND } from "../../../../platform/runtime/clock.ts";
import { isTimeZone, localTime } from "../../../../platform/runtime/local-time.ts";
import { singleton } from "../../../../platform/subgraph/loaders.ts";
import { ask } from "../../../../platform/transport/ask.ts";
import { CallFailed, parseAnswer } from "../../../../platform/transport/outbound.ts";
import { detailsOf } from "../../profile/details/details.ts";
import type { Runtime } from "../../runtime.ts";
import { type Resource, type Wallet, walletOf } from "../contents.ts";
import { categoryOf, DETAILS, LABEL, LOCATION, ME, TYPE, WITHIN, walletIri } from "../ontology.ts";
import { eventsAt } from "./calendar.ts";

const CALL_LIMITS = { deadline: 2 * SECOND, maxBytes: 2 ** 20 };
const FAILURE_CACHED_FOR = 5 * SECOND;
const MAX_VALUES = 50;
/** In the order in which they are tried. Within a tier, a higher priority comes first. */
const TIERS = ["KNOWN", "INTERNAL", "PERSONAL", "PUBLIC", "DIRECTORY"] as const;

export interface Source {
  label: string;
  tier: (typeof TIERS)[number];
  priority: number;
  supplies: readonly Triple[];
  given: readonly Triple[];
  /** True if the source has a URL, so that its input facts leave the installation. */
  isService: boolean;
  /**
   * Returns the supplied facts, and any side facts about their values, such as the store that an aisle is in. Throws
   * `CallFailed` if the source fails.
   */
  call(given: Bindings, beforeSending: BeforeSending): Promise<Triple[]>;
}

/** Awaited before a request is sent. If it fails, nothing is sent. */
type BeforeSending = (host: string) => Promise<void>;

function timeZoneOf({ core }: Wallet): string {
  return core.objects(ME, walletIri("timeZone")).map(textOf).find(isTimeZone) ?? "UTC";
}

/** A wallet's sources, in the order in which they are tried. */
export async function sourcesOf(runtime: Runtime, wallet: Wallet, at: Date): Promise<Source[]> {
  const usesDirectory =
    wallet.ownerId !== RETAILER && wallet.core.objects(ME, walletIri("uses")).includes(walletIri("directory"));
  const fromDirectory = usesDirectory
    ? (await walletOf(runtime, RETAILER)).resources.filter(({ tier }) => tier === "DIRECTORY")
    : [];
  const added = [...wallet.resources, ...fromDirectory].map(
    (resource): Source => ({
      ...resource,
      isService: resource.url !== null,
      call: (given, beforeSending) => callResource(runtime, wallet, resource, given, at, beforeSending),
    }),
  );
  return [...builtInSources(runtime, wallet, at), ...added].sort(
    (a, b) => TIERS.indexOf(a.tier) - TIERS.indexOf(b.tier) || b.priority - a.priority,
  );
}

const SUPPLIED = {
  details: [...DETAILS.keys()].map((predicate): Triple => [ME, predicate, "?value"]),
  clock: parsePatterns(":now :date ?date; :weekday ?weekday; :hour ?hour"),
  appointments: parsePatterns(":me :activity ?activity"),
  store: parsePatterns(":me :location ?place; :segment ?segment; :purchased ?product"),
};

function builtInSources(runtime: Runtime, wallet: Wallet, at: Date): Source[] {
  const { ownerId, appointments } = wallet;
  const source = (label: string, tier: Source["tier"], supplies: Triple[], call: Source["call"]): Source => ({
    label,
    tier,
    // Above every resource, whose priority is at most 100.
    priority: 101,
    given: [],
    isService: false,
    supplies,
    call,
  });
  const isBooked = appointments.some(({ startsAt, endsAt }) => new Date(startsAt) <= at && at < new Date(endsAt));
  return [
    source("your details", "KNOWN", SUPPLIED.details, async () => {
      const details = await detailsOf(runtime, [ownerId]);
      return [...DETAILS.keys()].flatMap((predicate) =>
        details
          .filter(({ category }) => category === categoryOf(predicate))
          .map(({ value }): Triple => [ME, predicate, literal(value)]),
      );
    }),
    source("the clock", "INTERNAL", SUPPLIED.clock, async () =>
      Object.entries(localTime(at, timeZoneOf(wallet))).map(([name, value]) => [
        walletIri("now"),
        walletIri(name),
        literal(value),
      ]),
    ),
    ...(isBooked
      ? [
          source("your appointments", "PERSONAL", SUPPLIED.appointments, async () => [
            [ME, walletIri("activity"), literal("meeting")],
          ]),
        ]
      : []),
    source("the store", "PERSONAL", SUPPLIED.store, () => askStore(runtime, ownerId)),
  ];
}

async function askStore({ peers }: Runtime, shopperId: string): Promise<Triple[]> {
  const { shopperContext } = await ask(peers.store, ShopperContext, { shopperId }).catch(() => {
    throw new CallFailed("No answer");
  });
  const { segment, purchased, store, aisle } = shopperContext;
  const facts = purchased.map((gtin): Triple => [ME, walletIri("purchased"), literal(gtin)]);
  if (segment) facts.push([ME, walletIri("segment"), literal(segment)]);
  if (!store) return facts;
  const town = store.town ?? store.region;
  const aisles = aisle
    ? [
        {
          kinds: ["Aisle", "Room"],
          id: `store:${store.id}:${encodeURIComponent(aisle)}`,
          label: `${aisle}, ${store.name}`,
        },
      ]
    : [];
  // From the innermost place to the outermost.
  const places = [
    ...aisles,
    { kinds: ["Store", "Building"], id: `store:${store.id}`, label: store.name },
    { kinds: ["Town"], id: `town:${encodeURIComponent(town)}`, label: town },
  ].map((place) => ({ ...place, id: `urn:aislewise:${place.id}` }));
  return [
    ...facts,
    [ME, LOCATION, places[0]?.id ?? ""],
    ...places.flatMap(({ kinds, id, label }, depth): Triple[] => [
      [id, LABEL, literal(label)],
      ...kinds.map((kind): Triple => [id, TYPE, walletIri(kind)]),
      ...places.slice(depth + 1).map((outer): Triple => [id, WITHIN, outer.id]),
    ]),
  ];
}

async function callResource(
  runtime: Runtime,
  wallet: Wallet,
  resource: Resource,
  given: Bindings,
  at: Date,
  beforeSending: BeforeSending,
): Promise<Triple[]> {
  const { kind, supplies } = resource;
  const fetchBody = (): Promise<string> => fetchText(runtime, resource, given, beforeSending);
  let solutions = [given];
  if (kind === "CALENDAR") {
    const calendar = resource.calendar ?? (await fetchBody());
    const zone = timeZoneOf(wallet);
    // Events begin and end on a whole minute, so the result can be cached for the minute.
    const minute = at.toISOString().slice(0, 16);
    const events = await cachedAnswer(runtime, `${resource.id} ${zone} ${minute}`, resource.cacheSeconds, async () =>
      JSON.stringify(await eventsAt(calendar, at, zone)),
    );
    return (JSON.parse(events) as Awaited<ReturnType<typeof eventsAt>>).flatMap(
      ({ activities, location }): Triple[] => [
        ...activities.map((activity): Triple => [ME, walletIri("activity"), literal(activity)]),
        ...(location ? [[ME, LOCATION, termFor(wallet, location)] as const] : []),
      ],
    );
  }
  if (kind === "HTTP") {
    const answer = parseAnswer(z.unknown(), await fetchBody(), "JSON");
    for (const [variable, pointer] of Object.entries(resource.bindings)) {
      const values = [valueAt(answer, pointer)]
        .flat()
        .filter((value) => /^(string|number|boolean)$/.test(typeof value));
      if (values.length > 0)
        solutions = solutions
          .flatMap((solution) =>
            values.map((value) => ({ ...solution, [variable]: termFor(wallet, String(value).slice(0, 500)) })),
          )
          .slice(0, MAX_VALUES);
    }
  }
  return solutions
    .flatMap((solution) => supplies.map((pattern) => substitute(pattern, solution)))
    .filter((triple) => variablesIn([triple]).length === 0);
}

function fetchText(
  runtime: Runtime,
  { id, url, cacheSeconds }: Resource,
  given: Bindings,
  beforeSending: BeforeSending,
): Promise<string> {
  const filled = (url ?? "").replace(/\{(\w+)\}/g, (_, name: string) =>
    encodeURIComponent(textOf(given[`?${name}`] ?? "")),
  );
  return cachedAnswer(runtime, `${id} ${filled}`, cacheSeconds, async () => {
    await beforeSending(new URL(url ?? "").host);
    return runtime.walletOutbound.get(filled, {}, CALL_LIMITS);
  });
}

type ResourceAnswer = { until: number } & ({ text: string } | { failure: unknown });

const answerCache: (runtime: Runtime) => LRUCache<string, ResourceAnswer> = singleton(
  () => new LRUCache({ maxSize: 2 ** 25 }),
);

/** Caches the result of `work`. It also caches a failure, so that a resource that hangs does not delay every query. */
async function cachedAnswer(
  runtime: Runtime,
  key: string,
  seconds: number,
  work: () => Promise<string>,
): Promise<string> {
  const resourceAnswers = answerCache(runtime);
  const now = runtime.clock().getTime();
  let cached = resourceAnswers.get(key);
  if (!cached || cached.until <= now) {
    const outcome = await work().then(
      (text) => ({ text, until: now + seconds * SECOND }),
      (failure: unknown) => {
        if (!(failure instanceof CallFailed)) throw failure;
        return { failure, until: runtime.clock().getTime() + Math.min(FAILURE_CACHED_FOR, seconds * SECOND) };
      },
    );
    cached = outcome;
    resourceAnswers.set(key, outcome, { size: key.length + ("text" in outcome ? outcome.text.length : 0) });
  }
  if ("text" in cached) return cached.text;
  throw cached.failure;
}

/** Follows a JSON pointer (RFC 6901). */
function valueAt(json: unknown, pointer: string): unknown {
  const steps = pointer
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  return steps.reduce(
    (value, step) =>
      typeof value === "object" && value !== null && Object.hasOwn(value, step)
        ? (value as Record<string, unknown>)[step]
        : undefined,
    json,
  );
}

/**
 * Turns a resource's text into a term: an IRI if it is one, or else the thing that has this label, or else a literal.
 */
function termFor({ core }: Wallet, text: string): Term {
  if (/^(https?|urn):\S+$/.test(text)) return text;
  const [named] = core.match(["?thing", LABEL, literal(text)]);
  return named?.[0] ?? literal(text);
}
