import type { Term as AddedTerm, TermKind } from "../../../generated/prisma/privacy/client.ts";
import { DataCategory } from "../../../generated/schema/types.ts";
import { RETAILER } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { BUILT_IN_TERMS, type Term } from "./built-in.ts";

const NOUNS: Record<TermKind, string> = { DATA: "data category", PURPOSE: "purpose", ROLE: "role" };

/** Normalises a name for comparison. A DPV IRI becomes a prefixed name, and `# User.*` becomes `#user`. */
function normalName(name: string): string {
  return name
    .replace(/\s+/g, "")
    .toLowerCase()
    .replace(/^https?:\/\/w3id\.org\/dpv(?:\/[\d.]+)?(\/pd)?#/, (_, pd?: string) => (pd ? "pd:" : "dpv:"))
    .replace(/^https?:\/\/www\.w3\.org\/tr\/p3p\/base(?=#)/, "")
    .replace(/\.\*$/, "");
}

/** One consent decision looks these names up hundreds of times, so they are normalised in advance. */
const NORMAL_BUILT_IN_NAMES = new Map(
  BUILT_IN_TERMS.flatMap(({ id, equivalents }) => [id, ...equivalents]).map((name) => [name, normalName(name)]),
);

const keyOf = (name: string): string => NORMAL_BUILT_IN_NAMES.get(name) ?? normalName(name);

/** The hierarchies of data categories, purposes and roles: the retailer's terms, and at most one partner's own. */
export class Vocabulary {
  readonly terms: Term[] = [];
  /** This vocabulary without the partner's terms, which must never change the meaning of the retailer's terms. */
  readonly ofRetailer: Vocabulary;
  readonly #byName: Record<TermKind, Map<string, Term>> = { DATA: new Map(), PURPOSE: new Map(), ROLE: new Map() };

  /** The retailer's terms are added first. If a partner uses the same name, the retailer's meaning wins. */
  constructor(added: readonly AddedTerm[]) {
    const retailerTerms = added.filter(({ ownerId }) => ownerId === RETAILER);
    this.ofRetailer = retailerTerms.length === added.length ? this : new Vocabulary(retailerTerms);
    for (const term of BUILT_IN_TERMS) this.#add({ ...term, equivalents: [...term.equivalents] });
    const aliases = added.filter((term) => term.sameAs !== null);
    for (const isRetailer of [true, false]) {
      const isOfThisOwner = (term: AddedTerm): boolean => (term.ownerId === RETAILER) === isRetailer;
      for (const { id, kind, label, broader, ranges } of added.filter(isOfThisOwner)) {
        if (broader && !this.find(kind, id)) this.#add({ id, kind, label, broader, ranges, equivalents: [] });
      }
      for (const { id, kind, sameAs } of aliases.filter(isOfThisOwner)) {
        const term = this.find(kind, sameAs ?? "");
        if (!term || this.find(kind, id)) continue;
        term.equivalents.push(id);
        this.#byName[kind].set(keyOf(id), term);
      }
    }
  }

  find(kind: TermKind, name: string): Term | undefined {
    return this.#byName[kind].get(keyOf(name));
  }

  /** Returns the id of the term that has this name. Refuses an unknown name. */
  require(kind: TermKind, name: string, ...field: (string | number)[]): string {
    const term = this.find(kind, name);
    if (term) return term.id;
    throw new Refusal("INVALID_INPUT", `"${name.slice(0, 100)}" is no ${NOUNS[kind]} that \`terms\` lists.`, ...field);
  }

  label(kind: TermKind, name: string): string {
    return this.find(kind, name)?.label ?? name;
  }

  /** The ids of a term and of its ancestors, nearest first. Empty for an unknown name. */
  lineage(kind: TermKind, name: string | null): string[] {
    const term = name === null ? undefined : this.find(kind, name);
    return term ? [term.id, ...this.lineage(kind, term.broader)] : [];
  }

  /** Whether `narrow` is the same term as `broad`, or one of its descendants. */
  within(kind: TermKind, narrow: string, broad: string): boolean {
    const id = this.find(kind, broad)?.id;
    return id !== undefined && this.lineage(kind, narrow).includes(id);
  }

  /** Translates a partner's own term into the nearest of the retailer's. Any other name is returned as it is. */
  inRetailerTerms(kind: TermKind, name: string): string {
    if (this.ofRetailer.find(kind, name)) return name;
    return this.lineage(kind, name).find((id) => this.ofRetailer.find(kind, id)) ?? name;
  }

  /**
   * Like `within`, but with the broad name first, and it also accepts names that are not terms. Those are compared as
   * P3P's dotted paths, so `#user.name` includes `#user.name.middle`.
   */
  includes(kind: TermKind, broad: string, narrow: string): boolean {
    const above = this.find(kind, broad);
    const below = this.find(kind, narrow);
    if (above && below) return this.within(kind, narrow, broad);
    const namesOf = (name: string, related: (id: string) => boolean): string[] =>
      [
        name,
        ...this.terms.filter((term) => term.kind === kind && related(term.id)).flatMap((term) => term.equivalents),
      ].map(keyOf);
    const paths = namesOf(broad, (id) => this.within(kind, id, broad));
    return namesOf(narrow, (id) => this.within(kind, narrow, id)).some((name) =>
      paths.some((path) => `${name}.`.startsWith(`${path}.`)),
    );
  }

  /**
   * Expands data categories into those that a shopper can have a value for, such as NAME into FIRST_NAME and others.
   */
  valuesUnder(names: readonly string[]): string[] {
    const holdsValue = ({ id, kind, ranges }: Term): boolean =>
      kind === "DATA" && (ranges.length > 0 || (id in DataCategory && id !== "ATTRIBUTES"));
    return this.terms
      .filter((term) => holdsValue(term) && names.some((name) => this.within("DATA", term.id, name)))
      .map((term) => term.id);
  }

  #add(term: Term): void {
    this.terms.push(term);
    for (const name of [term.id, ...term.equivalents]) this.#byName[term.kind].set(keyOf(name), term);
  }
}

/** Loads the retailer's vocabulary, with the own terms of the partner `organizationId` if that is given. */
export async function vocabularyOf(db: Transaction, organizationId?: string | null): Promise<Vocabulary> {
  const ownerId = { in: [RETAILER, organizationId ?? RETAILER] };
  return new Vocabulary(await db.term.findMany({ where: { ownerId }, orderBy: { id: "asc" } }));
}

/** The terms that an organisation can use: those of one kind, or all of them. */
export async function listTerms(
  { db }: Runtime,
  organizationId: string | null,
  kind?: TermKind | null,
): Promise<Term[]> {
  const { terms } = await vocabularyOf(db, organizationId);
  return terms.filter((term) => !kind || term.kind === kind);
}
