import type { Term as AddedTerm, TermKind } from "../../../generated/prisma/privacy/client.ts";
import { DataCategory } from "../../../generated/schema/types.ts";
import { RETAILER } from "../../../platform/access/caller.ts";
import { Refusal } from "../../../platform/errors/refusal.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { BUILT_IN_TERMS, type Term } from "./built-in.ts";

const NOUNS: Record<TermKind, string> = { DATA: "data category", PURPOSE: "purpose", ROLE: "role" };

/** The form in which names are compared: DPV's IRIs as prefixed names, and `# User.*` as `#user`. */
function normalName(name: string): string {
  return name
    .replace(/\s+/g, "")
    .toLowerCase()
    .replace(/^https?:\/\/w3id\.org\/dpv(?:\/[\d.]+)?(\/pd)?#/, (_, pd?: string) => (pd ? "pd:" : "dpv:"))
    .replace(/^https?:\/\/www\.w3\.org\/tr\/p3p\/base(?=#)/, "")
    .replace(/\.\*$/, "");
}

/** The three hierarchies, as the chain or one partner speaks them. */
export class Vocabulary {
  readonly terms: Term[] = [];
  /** The same without the partner's terms, which must never change what the chain's own words mean. */
  readonly ofRetailer: Vocabulary;
  readonly #byName = new Map<string, Term>();

  /** The chain's terms come before a partner's, and keep a name that both use. */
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
        this.#byName.set(`${kind} ${normalName(id)}`, term);
      }
    }
  }

  find(kind: TermKind, name: string): Term | undefined {
    return this.#byName.get(`${kind} ${normalName(name)}`);
  }

  /** The id of the term that goes by a name. */
  require(kind: TermKind, name: string, ...field: (string | number)[]): string {
    const term = this.find(kind, name);
    if (term) return term.id;
    throw new Refusal("INVALID_INPUT", `"${name.slice(0, 100)}" is no ${NOUNS[kind]} that \`terms\` lists.`, ...field);
  }

  label(kind: TermKind, name: string): string {
    return this.find(kind, name)?.label ?? name;
  }

  /** The ids of a term and of those above it, nearest first. An unknown name has none. */
  lineage(kind: TermKind, name: string | null): string[] {
    const term = name === null ? undefined : this.find(kind, name);
    return term ? [term.id, ...this.lineage(kind, term.broader)] : [];
  }

  /** Whether the first is the second, or a kind of it. */
  within(kind: TermKind, narrow: string, broad: string): boolean {
    const id = this.find(kind, broad)?.id;
    return id !== undefined && this.lineage(kind, narrow).includes(id);
  }

  /** A name as the chain would say it. A partner's own term counts as the nearest of the chain's. */
  inRetailerTerms(kind: TermKind, name: string): string {
    if (this.ofRetailer.find(kind, name)) return name;
    return this.lineage(kind, name).find((id) => this.ofRetailer.find(kind, id)) ?? name;
  }

  /** Like `within`, where a name that is no term has its place by P3P's dotted paths. */
  includes(kind: TermKind, broad: string, narrow: string): boolean {
    const above = this.find(kind, broad);
    const below = this.find(kind, narrow);
    if (above && below) return this.within(kind, narrow, broad);
    const namesOf = (name: string, related: (id: string) => boolean): string[] =>
      [
        name,
        ...this.terms.filter((term) => term.kind === kind && related(term.id)).flatMap((term) => term.equivalents),
      ].map(normalName);
    const paths = namesOf(broad, (id) => this.within(kind, id, broad));
    return namesOf(narrow, (id) => this.within(kind, narrow, id)).some((name) =>
      paths.some((path) => `${name}.`.startsWith(`${path}.`)),
    );
  }

  /** The categories that a shopper can have a value in, among these and below them. */
  valuesUnder(names: readonly string[]): string[] {
    const holdsValue = ({ id, kind, ranges }: Term): boolean =>
      kind === "DATA" && (ranges.length > 0 || (id in DataCategory && id !== "ATTRIBUTES"));
    return this.terms
      .filter((term) => holdsValue(term) && names.some((name) => this.within("DATA", term.id, name)))
      .map((term) => term.id);
  }

  #add(term: Term): void {
    this.terms.push(term);
    for (const name of [term.id, ...term.equivalents]) this.#byName.set(`${term.kind} ${normalName(name)}`, term);
  }
}

/** The chain's vocabulary, with one partner's own terms if it is named. */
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
