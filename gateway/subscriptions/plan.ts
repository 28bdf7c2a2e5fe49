import {
  type ASTNode,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  GraphQLError,
  type GraphQLSchema,
  getNamedType,
  Kind,
  type OperationDefinitionNode,
  print,
  visit,
} from "graphql";
import { collectFields } from "graphql/execution/collectFields.js";

/**
 * Apollo Gateway does not run subscriptions, so each subscription becomes two operations. The subgraph that owns it
 * streams cursors. For each cursor, the gateway runs the client's selection as a query, with the usual joins and access
 * rules.
 *
 * This relies on a convention: for `Subscription.x(..., after)` of type `YEvent`, there is a `Query.yEvent(...,
 * cursor)`.
 */
export interface SubscriptionPlan {
  field: string;
  /** The field's alias, or else its name. */
  responseKey: string;
  /** The subscription that is sent to the subgraph. It selects only `cursor`. */
  cursorsSubscription: string;
  /** The query that runs for each cursor. It takes the client's variables, and the cursor as `CURSOR_VARIABLE`. */
  eventQuery: string;
}

export const CURSOR_VARIABLE = "_eventCursor";

/** Plans a subscription that has passed validation. */
export function planSubscription(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Record<string, unknown>,
): SubscriptionPlan {
  const fragments = fragmentsOf(document);
  const root = schema.getSubscriptionType();
  const rootFields = root ? [...collectFields(schema, fragments, variables, root, operation.selectionSet)] : [];
  const [responseKey, nodes] = rootFields[0] ?? ["", []];
  const [node] = nodes;
  const definition = node && root?.getFields()[node.name.value];
  if (!node || !definition || rootFields.length > 1) {
    throw new GraphQLError("A subscription selects exactly one field.", { extensions: { code: "BAD_USER_INPUT" } });
  }

  const field = node.name.value;
  const args = node.arguments ?? [];
  const queryField = getNamedType(definition.type).name.replace(/^./, (first) => first.toLowerCase());
  const queryArgs = args.filter((arg) => arg.name.value !== "after");
  const selections = nodes.flatMap((fieldNode: FieldNode) => fieldNode.selectionSet?.selections ?? []);

  const cursors = definitionsUsedBy(args, operation, fragments);
  const event = definitionsUsedBy([...queryArgs, ...selections], operation, fragments);
  return {
    field,
    responseKey,
    cursorsSubscription: `subscription${inParentheses(cursors.variables)} { ${field}${inParentheses(args.map(print))} { cursor } }`,
    eventQuery: `query${inParentheses([...event.variables, `$${CURSOR_VARIABLE}: String!`])} {
      ${responseKey}: ${queryField}${inParentheses([...queryArgs.map(print), `cursor: $${CURSOR_VARIABLE}`])} { ${selections.map(print).join(" ")} }
    } ${event.fragments.join(" ")}`,
  };
}

export function fragmentsOf(document: DocumentNode): Record<string, FragmentDefinitionNode> {
  return Object.fromEntries(
    document.definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
}

function inParentheses(items: readonly string[]): string {
  return items.length > 0 ? `(${items.join(", ")})` : "";
}

/** The definitions of the variables and fragments that the nodes use. Validation rejects unused definitions. */
function definitionsUsedBy(
  nodes: readonly ASTNode[],
  operation: OperationDefinitionNode,
  fragments: Record<string, FragmentDefinitionNode>,
): { variables: string[]; fragments: string[] } {
  const names = new Set<string>();
  const reached = new Set<ASTNode>(nodes);
  for (const node of reached) {
    visit(node, {
      Variable: ({ name }) => void names.add(name.value),
      FragmentSpread({ name }) {
        const fragment = fragments[name.value];
        if (fragment) reached.add(fragment);
      },
    });
  }
  return {
    variables: (operation.variableDefinitions ?? [])
      .filter(({ variable }) => names.has(variable.name.value))
      .map(print),
    fragments: [...reached].filter((node) => node.kind === Kind.FRAGMENT_DEFINITION).map(print),
  };
}
