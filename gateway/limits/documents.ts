import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isListType,
  isObjectType,
  Kind,
  parse,
  type SelectionSetNode,
} from "graphql";
import { LRUCache } from "lru-cache";
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from "../../platform/database/pagination.ts";
import { fragmentsOf } from "../subscriptions/plan.ts";
import { Rejection } from "./rejection.ts";

export const DOCUMENT_LIMITS = { tokens: 10_000, fields: 500, depth: 15, aliases: 50, cost: 50_000 };

/** What a list that has no pages is taken to hold. */
const USUAL_LIST = 5;

type Size = Record<"fields" | "depth" | "aliases" | "cost", number>;

const NOTHING: Size = { fields: 0, depth: 0, aliases: 0, cost: 0 };

/** Measures each distinct document once, before it is validated: validation itself takes the square of the fields. */
export class Documents {
  readonly #schema: GraphQLSchema;
  readonly #isRegistered: (document: DocumentNode) => boolean;
  readonly #admitted = new LRUCache<string, DocumentNode>({
    maxSize: 2 ** 20,
    sizeCalculation: (_, query) => query.length,
  });

  constructor(schema: GraphQLSchema, isRegistered: (document: DocumentNode) => boolean) {
    this.#schema = schema;
    this.#isRegistered = isRegistered;
  }

  /** Null for text that is no GraphQL, which Apollo Server then says in its own words. */
  admit(query: string): DocumentNode | null {
    const known = this.#admitted.get(query);
    if (known) return known;
    const document = parseWithin(query);
    if (!document) return null;
    const size = sizeOf(this.#schema, document);
    for (const [limit, value] of Object.entries(size) as [keyof Size, number][])
      if (value > DOCUMENT_LIMITS[limit]) throw tooLarge(limit);
    if (!this.#isRegistered(document))
      throw new Rejection(
        "OPERATION_NOT_REGISTERED",
        "This server runs only the operations that its operator has registered.",
      );
    this.#admitted.set(query, document);
    return document;
  }
}

function tooLarge(limit: keyof typeof DOCUMENT_LIMITS): Rejection {
  return new Rejection(
    "LIMIT_EXCEEDED",
    `The query is past the limit on ${limit}, which is ${DOCUMENT_LIMITS[limit]}.`,
  );
}

function parseWithin(query: string): DocumentNode | null {
  try {
    return parse(query, { maxTokens: DOCUMENT_LIMITS.tokens });
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw tooLarge("depth");
    if (error.message.includes("Parsing aborted")) throw tooLarge("tokens");
    return null;
  }
}

/** A field costs one for each time that it could be resolved. Fragments count wherever they are spread, and at least once. */
function sizeOf(schema: GraphQLSchema, document: DocumentNode): Size {
  const fragments = fragmentsOf(document);
  const measured = new Map<FragmentDefinitionNode, Size>();
  const total = (sizes: Size[]): Size =>
    sizes.reduce(
      (a, b) => ({
        fields: a.fields + b.fields,
        depth: Math.max(a.depth, b.depth),
        aliases: a.aliases + b.aliases,
        cost: a.cost + b.cost,
      }),
      NOTHING,
    );

  function ofFragment(fragment: FragmentDefinitionNode, level: number): Size {
    if (!measured.has(fragment)) {
      // A cycle is for validation to report.
      measured.set(fragment, NOTHING);
      measured.set(
        fragment,
        ofSelections(fragment.selectionSet, schema.getType(fragment.typeCondition.name.value), level),
      );
    }
    return measured.get(fragment) ?? NOTHING;
  }

  function ofSelections(
    set: SelectionSetNode | undefined,
    parent: GraphQLNamedType | null | undefined,
    level: number,
  ): Size {
    if (level > 4 * DOCUMENT_LIMITS.depth) throw tooLarge("depth");
    return total(
      (set?.selections ?? []).map((node): Size => {
        if (node.kind === Kind.INLINE_FRAGMENT)
          return ofSelections(
            node.selectionSet,
            node.typeCondition ? schema.getType(node.typeCondition.name.value) : parent,
            level + 1,
          );
        if (node.kind === Kind.FRAGMENT_SPREAD)
          return Object.hasOwn(fragments, node.name.value)
            ? ofFragment(fragments[node.name.value] as FragmentDefinitionNode, level + 1)
            : { ...NOTHING, fields: 1 };
        const type = isObjectType(parent) ? parent.getFields()[node.name.value]?.type : undefined;
        const inner = ofSelections(node.selectionSet, getNamedType(type), level + 1);
        const first = node.arguments?.find(({ name }) => name.value === "first")?.value;
        const page = !first
          ? DEFAULT_PAGE_SIZE
          : first.kind === Kind.INT
            ? Math.min(Math.max(Number(first.value), 1), MAX_PAGE_SIZE)
            : MAX_PAGE_SIZE;
        const isList = isListType(getNullableType(type)) && !parent?.name.endsWith("Connection");
        const times = getNamedType(type)?.name.endsWith("Connection") ? page : isList ? USUAL_LIST : 1;
        // Introspection has a depth limit of its own, and a whole schema costs as much as many fields.
        const isSchema = node.name.value === "__schema";
        return {
          fields: 1 + inner.fields,
          depth: isSchema ? 1 : 1 + inner.depth,
          aliases: Number(Boolean(node.alias)) + inner.aliases,
          cost: isSchema ? DOCUMENT_LIMITS.cost / 2 : 1 + times * inner.cost,
        };
      }),
    );
  }

  const operations = document.definitions.flatMap((node) =>
    node.kind === Kind.OPERATION_DEFINITION
      ? [ofSelections(node.selectionSet, schema.getRootType(node.operation), 0)]
      : [],
  );
  const unused = document.definitions.flatMap((node) =>
    node.kind === Kind.FRAGMENT_DEFINITION && !measured.has(node) ? [ofFragment(node, 0)] : [],
  );
  return total([...operations, ...unused]);
}
