// The owner's changes to a wallet's facts and resources. rules.ts has the changes to its rules.
import { v7 as uuid } from "uuid";
import { z } from "zod";
import { parseRdf } from "../../../domain/rdf/parse.ts";
import { mapTerms, PREFIXES, type Term, type Triple, tripleOf, variablesIn } from "../../../domain/rdf/triples.ts";
import type { WalletKnowledgeInput, WalletResourceInput } from "../../../generated/schema/privacy.ts";
import { type Caller, hasRight, RETAILER, requireContractHolder } from "../../../platform/access/caller.ts";
import { type Rate, spendRateLimit } from "../../../platform/database/rate-limit.ts";
import { Denial } from "../../../platform/errors/denial.ts";
import { Refusal, requireFound } from "../../../platform/errors/refusal.ts";
import { list, optionalText, parseInput, text, wholeNumberOr } from "../../../platform/input/parse.ts";
import { CallFailed } from "../../../platform/transport/outbound.ts";
import type { Runtime } from "../runtime.ts";
import { type Contents, changeWallet, contentsOf, type Resource, type Wallet, walletOf } from "./contents.ts";
import { DETAILS, LOCATION, ME, walletIri, withPlainLiterals } from "./ontology.ts";
import { readPatterns } from "./patterns.ts";
import { eventsAt } from "./resources/calendar.ts";

const CHANGE_RATE: Rate = { what: "changes to a wallet", count: 60, minutes: 1 };
const MAX_DOCUMENT = 2 ** 20;

const knowledgeInput = z.object({ label: text(200), document: optionalText(MAX_DOCUMENT) });
const resourceInput = z.object({
  label: text(200),
  priority: wholeNumberOr(-1, 0, 100),
  cacheSeconds: wholeNumberOr(30, 0, 600),
  calendar: optionalText(MAX_DOCUMENT),
  bindings: list(
    z.object({
      variable: text(40),
      pointer: z
        .string()
        .max(200)
        .regex(/^(\/.*)?$/, "must be a JSON pointer, such as /current/sky"),
    }),
    10,
  ).nullish(),
});

/** The owner id of the caller's wallet: the shopper's id, or that of the organisation which the caller represents. */
export function walletOwnerOf(caller: Caller): string {
  if (caller.kind === "SHOPPER") return caller.id;
  if (caller.kind === "PARTNER") return requireContractHolder(caller);
  if (hasRight(caller, "PRIVACY_MANAGE")) return RETAILER;
  throw new Denial("FORBIDDEN", "The retailer's wallet is for its administrators.");
}

/** The caller's own wallet. The first call stores the wallet, and so gives it an address. */
export async function openOwnWallet(runtime: Runtime, caller: Caller): Promise<Wallet> {
  const ownerId = walletOwnerOf(caller);
  const wallet = await walletOf(runtime, ownerId);
  if (wallet.address) return wallet;
  const created = await changeWallet(runtime, ownerId, () => ({}));
  if (caller.organizationId) await runtime.db.wallet.update({ where: { ownerId }, data: { ofOrganization: true } });
  return created;
}

export async function addKnowledge(runtime: Runtime, ownerId: string, input: WalletKnowledgeInput): Promise<Wallet> {
  const { label, document } = parseInput(knowledgeInput, input);
  await spendRateLimit(runtime.db, CHANGE_RATE, ownerId, runtime.clock());
  const id = uuid();
  const stated = [
    ...readPatterns(input.facts, "facts", 500),
    ...(document ? (await parseRdf(document, PREFIXES[""])).map(tripleOf).map(withPlainLiterals) : []),
  ];
  const rule = input.rule
    ? { given: readPatterns(input.rule.given, "rule"), follows: readPatterns(input.rule.follows, "rule") }
    : undefined;
  requireBound(stated, [], "facts");
  if (rule) requireBound(rule.follows, variablesIn(rule.given), "rule");
  if (rule ? rule.given.length === 0 : stated.length === 0)
    throw new Refusal("INVALID_INPUT", "Give facts, a document or a rule.", "facts");
  if (stated.some(([subject, predicate]) => subject === ME && DETAILS.has(predicate)))
    throw new Refusal("INVALID_INPUT", "Details such as a name are set with `detailsUpdate`.", "facts");
  // Blank nodes get the entry's id as a prefix, so that those of two entries are never the same node.
  const triples = stated.map((triple) => mapTerms(triple, (term) => term.replace(/^_:/, `_:${id}`)));
  return changeWallet(runtime, ownerId, ({ knowledge }) => ({
    knowledge: [...knowledge, { id, label, writtenBy: "owner", triples, rule }],
  }));
}

export async function addResource(runtime: Runtime, ownerId: string, input: WalletResourceInput): Promise<Wallet> {
  const { priority, bindings, ...settings } = parseInput(resourceInput, input);
  const { kind, url = null } = input;
  await spendRateLimit(runtime.db, CHANGE_RATE, ownerId, runtime.clock());
  const defaultPriority = kind === "CALENDAR" ? 10 : 50;
  const resource: Resource = {
    ...settings,
    id: uuid(),
    kind,
    tier: kind === "PREFERENCE" ? "KNOWN" : (input.tier ?? "PERSONAL"),
    priority: priority >= 0 ? priority : defaultPriority,
    url: url?.trim().replace(/^webcal:/, "https:") || null,
    supplies:
      kind === "CALENDAR"
        ? [
            [ME, walletIri("activity"), "?activity"],
            [ME, LOCATION, "?location"],
          ]
        : readPatterns(input.supplies, "supplies"),
    given: readPatterns(input.given, "given"),
    bindings: Object.fromEntries(
      (bindings ?? []).map(({ variable, pointer }) => [`?${variable.replace(/^\?/, "")}`, pointer]),
    ),
  };
  await checkResource(runtime, ownerId, resource);
  return changeWallet(runtime, ownerId, ({ resources }) => ({ resources: [...resources, resource] }));
}

async function checkResource(
  { walletOutbound, clock }: Runtime,
  ownerId: string,
  { kind, tier, url, calendar, supplies, given, bindings }: Resource,
): Promise<void> {
  if (kind !== "PREFERENCE" && tier === "KNOWN")
    throw new Refusal("INVALID_INPUT", "Only a preference counts as known.", "tier");
  if (tier === "DIRECTORY" && ownerId !== RETAILER)
    throw new Refusal("INVALID_INPUT", "Only the retailer registers services in the directory.", "tier");
  const isComplete = { PREFERENCE: !url && !calendar, CALENDAR: !url !== !calendar, HTTP: url && !calendar }[kind];
  if (!isComplete)
    throw new Refusal(
      "INVALID_INPUT",
      "A service has a URL, a calendar a URL or a file, and a preference neither.",
      "url",
    );
  if (supplies.length === 0) throw new Refusal("INVALID_INPUT", "Say what it supplies.", "supplies");
  if (kind !== "CALENDAR") requireBound(supplies, [...variablesIn(given), ...Object.keys(bindings)], "supplies");
  if (url) {
    walletOutbound.requireAllowed(url);
    const placeholders = [...url.matchAll(/\{(\w+)\}/g)].map(([, name]): Triple => [ME, ME, `?${name}`]);
    requireBound(placeholders, variablesIn(given), "url");
  }
  if (calendar) {
    await eventsAt(calendar, clock(), "UTC").catch((error: unknown) => {
      throw error instanceof CallFailed ? new Refusal("INVALID_INPUT", `${error.message}.`, "calendar") : error;
    });
  }
}

/** Refuses patterns that have a variable which is not in `bound`. */
function requireBound(patterns: readonly Triple[], bound: readonly Term[], field: string): void {
  const unbound = variablesIn(patterns).find((variable) => !bound.includes(variable));
  if (unbound) throw new Refusal("INVALID_INPUT", `Nothing gives ${unbound} a value.`, field);
}

export function removeEntry(runtime: Runtime, ownerId: string, id: string): Promise<Wallet> {
  return changeWallet(runtime, ownerId, (contents) => {
    const kinds = Object.keys(contentsOf(contents)) as (keyof Contents)[];
    const kindWithEntry = kinds.find((each) => contents[each].some((entry) => entry.id === id));
    const kind = requireFound(kindWithEntry, "entry", "entryId");
    return { [kind]: contents[kind].filter((entry) => entry.id !== id) };
  });
}
