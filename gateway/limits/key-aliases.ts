import { type DocumentNode, type GraphQLSchema, TypeInfo, visit, visitWithTypeInfo } from "graphql";
import { builtInNames } from "../../platform/federation/built-in.ts";
import { ENTITIES, isExtended, isPersonal } from "../../platform/federation/entities.ts";
import { Rejection } from "./rejection.ts";

/**
 * To join subgraphs, Apollo Gateway adds an entity's key to the selection. The key then replaces a field that has its name
 * as an alias, and the client gets a wrong value with no error. An operation with outside fields is refused instead.
 */
export function refuseKeyAliases(schema: GraphQLSchema, document: DocumentNode): void {
  const types = new TypeInfo(schema);
  let hasOutsideField = false;
  let clash: string | undefined;
  visit(
    document,
    visitWithTypeInfo(types, {
      Field({ alias, name }) {
        const typeName = types.getParentType()?.name ?? "";
        if (!isExtended(typeName) || !types.getFieldDef()) return;
        hasOutsideField ||= !name.value.startsWith("__") && !builtInNames().has(`${typeName}.${name.value}`);
        const key = isPersonal(typeName) ? "ticket" : ENTITIES.get(typeName)?.keys[0];
        if (alias && alias.value === key && name.value !== key) clash = `${key} is the key of ${typeName}`;
      },
    }),
  );
  if (clash && hasOutsideField)
    throw new Rejection("BAD_REQUEST", `${clash}, so it cannot be an alias. Choose another.`);
}
