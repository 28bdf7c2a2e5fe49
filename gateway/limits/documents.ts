import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLNamedType,
  type GraphQLOutputType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isInterfaceType,
  isListType,
  isObjectType,
  Kind,
  parse,
  type SelectionNode,
  type SelectionSetNode,
} from "graphql";
import { LRUCache } from "lru-cache";
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from "../../platform/database/pagination.ts";
import { fragmentsOf } from "../subscriptions/plan.ts";
import { refuseKeyAliases } from "./key-aliases.ts";
import { Rejection } from "./rejection.ts";

const DOCUMENT_LIMITS = { tokens: 10_000, fields: 500, depth: 15, aliases: 50, cost: 50_000 };

/** The assumed length of a list that is not paginated. */
const ASSUMED_LIST_LENGTH = 5;

type Size = Record<"fields" | "depth" | "aliases" | "cost", number>;

type ParentType = GraphQLNamedType | null | undefined;

const ZERO_SIZE: Size = { fields: 0, depth: 0, aliases: 0, cost: 0 };

/**
 * Checks each distinct GraphQL document against the size limits, once. This comes before validation, because the time
 * that validation takes grows with the square of the number of fields.
 */
export class Documents {
  readonly #isRegistered: (document: DocumentNode) => boolean;
  readonly #admitted = new LRUCache<string, DocumentNode>({
    maxSize: 2 ** 20,
    sizeCalculation: (_, query) => query.length,
  });
  /** The schema that the admitted documents were measured with. */
  #schema: GraphQLSchema | undefined;

  constructor(isRegistered: (document: DocumentNode) => boolean) {
    this.#isRegistered = isRegistered;
  }

  /**
   * Throws a `Rejection` if the document is not allowed. Returns null for a syntax error, which Apollo Server reports.
   */
  admit(query: string, schema: GraphQLSchema): DocumentNode | null {
    if (schema !== this.#schema) this.#admitted.clear();
    this.#schema = schema;
    const cached = this.#admitted.get(query);
    if (cached) return cached;
    const document = parseWithinLimits(query);
    if (!document) return null;
    const size = sizeOf(schema, document);
    for (const [limit, value] of Object.entries(size) as [keyof Size, number][])
      if (value > DOCUMENT_LIMITS[limit]) throw tooLarge(limit);
    if (!this.#isRegistered(document))
      throw new Rejection(
        "OPERATION_NOT_REGISTERED",
        "This server runs only the operations that its operator has registered.",
      );
    if (size.aliases > 0) refuseKeyAliases(schema, document);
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

function parseWithinLimits(query: string): DocumentNode | null {
  try {
    return parse(query, { maxTokens: DOCUMENT_LIMITS.tokens });
  } catch (error) {
    // Any other error is a stack overflow in the parser, caused by deep nesting.
    if (!(error instanceof GraphQLError)) throw tooLarge("depth");
    if (error.message.includes("Parsing aborted")) throw tooLarge("tokens");
    return null;
  }
}

function sumOf(sizes: Size[]): Size {
  return sizes.reduce(
    (a, b) => ({
      fields: a.fields + b.fields,
      depth: Math.max(a.depth, b.depth),
      aliases: a.aliases + b.aliases,
      cost: a.cost + b.cost,
    }),
    ZERO_SIZE,
  );
}

/** The page size that a field asks for. A variable could have any value, so it counts as the largest page. */
function pageSizeOf(node: FieldNode): number {
  const first = node.arguments?.find(({ name }) => name.value === "first")?.value;
  if (!first) return DEFAULT_PAGE_SIZE;
  if (first.kind !== Kind.INT) return MAX_PAGE_SIZE;
  return Math.min(Math.max(Number(first.value), 1), MAX_PAGE_SIZE);
}

/** How many times the selections inside a field are expected to be resolved. */
function multiplierOf(node: FieldNode, type: GraphQLOutputType | undefined, parent: ParentType): number {
  if (getNamedType(type)?.name.endsWith("Connection")) return pageSizeOf(node);
  // The `nodes` and `edges` of a connection are already counted by its page size.
  const isList = isListType(getNullableType(type)) && !parent?.name.endsWith("Connection");
  return isList ? ASSUMED_LIST_LENGTH : 1;
}

/**
 * Measures a document. A field costs one for each time that it could be resolved. A fragment counts each time that it
 * is spread, and once if it is unused.
 */
function sizeOf(schema: GraphQLSchema, document: DocumentNode): Size {
  const fragments = fragmentsOf(document);
  const measured = new Map<FragmentDefinitionNode, Size>();

  function sizeOfFragment(fragment: FragmentDefinitionNode, level: number): Size {
    if (!measured.has(fragment)) {
      // This placeholder ends the recursion if fragments form a cycle. Validation reports the cycle later.
      measured.set(fragment, ZERO_SIZE);
      measured.set(
        fragment,
        sizeOfSelections(fragment.selectionSet, schema.getType(fragment.typeCondition.name.value), level),
      );
    }
    return measured.get(fragment) ?? ZERO_SIZE;
  }

  /** `level` counts nested fields and fragments, to bound the recursion. */
  function sizeOfSelections(set: SelectionSetNode | undefined, parent: ParentType, level: number): Size {
    if (level > 4 * DOCUMENT_LIMITS.depth) throw tooLarge("depth");
    return sumOf((set?.selections ?? []).map((node) => sizeOfSelection(node, parent, level + 1)));
  }

  function sizeOfSelection(node: SelectionNode, parent: ParentType, level: number): Size {
    if (node.kind === Kind.INLINE_FRAGMENT) {
      const type = node.typeCondition ? schema.getType(node.typeCondition.name.value) : parent;
      return sizeOfSelections(node.selectionSet, type, level);
    }
    if (node.kind === Kind.FRAGMENT_SPREAD) {
      return Object.hasOwn(fragments, node.name.value)
        ? sizeOfFragment(fragments[node.name.value] as FragmentDefinitionNode, level)
        : { ...ZERO_SIZE, fields: 1 };
    }
    const type =
      isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[node.name.value]?.type : undefined;
    const inner = sizeOfSelections(node.selectionSet, getNamedType(type), level);
    // Introspection has its own depth limit. Reading the whole schema is expensive, so it has a high fixed cost.
    const isSchema = node.name.value === "__schema";
    return {
      fields: 1 + inner.fields,
      depth: isSchema ? 1 : 1 + inner.depth,
      aliases: Number(Boolean(node.alias)) + inner.aliases,
      cost: isSchema ? DOCUMENT_LIMITS.cost / 2 : 1 + multiplierOf(node, type, parent) * inner.cost,
    };
  }

  const operations = document.definitions.flatMap((node) =>
    node.kind === Kind.OPERATION_DEFINITION
      ? [sizeOfSelections(node.selectionSet, schema.getRootType(node.operation), 0)]
      : [],
  );
  const unused = document.definitions.flatMap((node) =>
    node.kind === Kind.FRAGMENT_DEFINITION && !measured.has(node) ? [sizeOfFragment(node, 0)] : [],
  );
  return sumOf([...operations, ...unused]);
}
