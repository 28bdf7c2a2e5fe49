import {
  type DocumentNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  isObjectType,
  print,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from "graphql";
import type { JsonObject } from "../../platform/federation/answer.ts";
import { fieldNode, withoutUnusedDefinitions } from "../../platform/federation/syntax.ts";
import type { SubgraphRequest } from "../../platform/transport/subgraph.ts";

const PLUMBING = ["__typename", "_entities"];

/**
 * The request that an outside server gets: the planned one without its name, without each field that is withheld, and
 * without the variables that only those fields used. Undefined if no field is left.
 */
export function outgoingRequest(
  schema: GraphQLSchema,
  planned: DocumentNode,
  variables: JsonObject,
  isWithheld: (type: GraphQLObjectType, fieldName: string) => boolean,
): SubgraphRequest | undefined {
  const types = new TypeInfo(schema);
  const document = withoutUnusedDefinitions(
    visit(
      planned,
      visitWithTypeInfo(types, {
        OperationDefinition: { leave: (operation) => ({ ...operation, name: undefined }) },
        Field({ name }) {
          const parent = types.getParentType();
          if (!parent || PLUMBING.includes(name.value)) return undefined;
          // A field of an interface is sent if any of its types allows it. The answer is checked again for each object.
          const possible = isObjectType(parent) ? [parent] : schema.getPossibleTypes(parent);
          // `__typename` takes the field's place, because a selection cannot be empty.
          return possible.every((type) => isWithheld(type, name.value)) ? fieldNode("__typename") : undefined;
        },
      }),
    ),
  );

  let asksForSomething = false;
  const sent: JsonObject = {};
  visit(document, {
    Field({ name }) {
      asksForSomething ||= !PLUMBING.includes(name.value);
    },
    VariableDefinition({ variable: { name } }) {
      if (Object.hasOwn(variables, name.value)) sent[name.value] = variables[name.value];
    },
  });
  return asksForSomething ? { query: print(document), variables: sent } : undefined;
}

/** Selects the key of each product, by which the gateway then finds the product's copy. */
export function withProductKeys(schema: GraphQLSchema, document: DocumentNode): DocumentNode {
  const types = new TypeInfo(schema);
  return visit(
    document,
    visitWithTypeInfo(types, {
      SelectionSet: {
        leave: (set) =>
          types.getParentType()?.name === "Product"
            ? { ...set, selections: [...set.selections, fieldNode("gtin")] }
            : undefined,
      },
    }),
  );
}
