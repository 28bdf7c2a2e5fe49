// The third step of the check. It writes each type as it is served, with every access rule on its field.
import {
  type ConstDirectiveNode,
  type FieldDefinitionNode,
  Kind,
  type ObjectTypeDefinitionNode,
  parse,
  type TypeDefinitionNode,
  visit,
} from "graphql";
import { ACCESS_DIRECTIVES, readAccessRule } from "../access-rule.ts";
import { ENTITIES, isExtended, isPersonal, SHARED_SCALARS } from "../entities.ts";
import { argumentsOf, directivesNamed, typesNamedIn } from "../syntax.ts";
import type { Findings } from "./findings.ts";

/** Returns no definition for a root type that has no fields. */
export function asServed(type: TypeDefinitionNode, findings: Findings): TypeDefinitionNode[] {
  const name = type.name.value;
  for (const referred of typesNamedIn(type).filter(isPersonal))
    findings.refuse(`${name} refers to ${referred}. Only Aislewise can say that a caller may ask about a shopper.`);
  if (SHARED_SCALARS.includes(name)) return [{ kind: Kind.SCALAR_TYPE_DEFINITION, name: type.name }];
  if (type.kind !== Kind.OBJECT_TYPE_DEFINITION) return [withOnlyStandardDirectives(type, findings)];

  const key = ENTITIES.has(name) ? keyOf(type, findings) : undefined;
  const fields = (type.fields ?? [])
    .filter((field) => field.name.value !== key)
    .map((field) => servedField(type, field, findings));
  if (!isExtended(name)) return [{ ...type, directives: [], fields }];

  if (type.interfaces?.length) findings.refuse(`${name} belongs to the API, so it cannot implement an interface.`);
  // The description of the type and of its key are the API's, so the published ones are left out.
  const [stub] = parse(key ? `type ${name} @key(fields: "${key}") { ${key}: ID! }` : `type ${name}`)
    .definitions as ObjectTypeDefinitionNode[];
  return stub && (key || fields.length > 0) ? [{ ...stub, fields: [...(stub.fields ?? []), ...fields] }] : [];
}

function keyOf(type: ObjectTypeDefinitionNode, findings: Findings): string | undefined {
  const name = type.name.value;
  const allowed = ENTITIES.get(name)?.keys ?? [];
  const declared = directivesNamed(type, "key").map(argumentsOf);
  const chosen = declared.find(({ fields }) => allowed.includes(String(fields).trim()));
  const key = chosen && String(chosen.fields).trim();
  const field = type.fields?.find((each) => each.name.value === key);
  if (!field) {
    const choices = allowed.map((each) => `@key(fields: "${each}") and the field ${each}: ID!`);
    findings.refuse(`${name} needs ${choices.join(", or ")}.`);
  } else if (directivesNamed(field, "inaccessible", ...ACCESS_DIRECTIVES.filter((each) => each !== "public"))[0]) {
    findings.refuse(`${name}.${key} is the API's key. It cannot be hidden, or given an access rule.`);
  } else if (chosen?.resolvable === false && (type.fields?.length ?? 0) > 1) {
    findings.refuse(`${name} has fields of its own, so its key cannot have resolvable: false.`);
  }
  return key ?? allowed[0];
}

function servedField(
  type: ObjectTypeDefinitionNode,
  field: FieldDefinitionNode,
  findings: Findings,
): FieldDefinitionNode {
  const coordinate = `${type.name.value}.${field.name.value}`;
  if (directivesNamed(field, "external")[0])
    findings.refuse(`${coordinate} has @external, which would pass a field from one subgraph to another.`);
  const rule = ruleOf(type, field, findings);
  const served = withOnlyStandardDirectives({ ...field, directives: directivesNamed(field, "deprecated") }, findings);

  let valueType = field.type;
  // A null in a required field would make the API's own object null, or the whole answer.
  if (isExtended(type.name.value) && valueType.kind === Kind.NON_NULL_TYPE) {
    valueType = valueType.type;
    findings.note(`${coordinate} is served as nullable, because it is null whenever the server gives no value.`);
  }
  return { ...served, type: valueType, directives: [...(served.directives ?? []), ...(rule ? [rule] : [])] };
}

/** The field's own access directive, or else that of its type. */
function ruleOf(
  type: ObjectTypeDefinitionNode,
  field: FieldDefinitionNode,
  findings: Findings,
): ConstDirectiveNode | undefined {
  const typeName = type.name.value;
  const coordinate = `${typeName}.${field.name.value}`;
  const own = directivesNamed(field, ...ACCESS_DIRECTIVES);
  const [directive, second] = own.length > 0 ? own : directivesNamed(type, ...ACCESS_DIRECTIVES);
  if (second) findings.refuse(`${coordinate} has more than one access rule.`);

  const needsToKnow = directive?.name.value === "needToKnow";
  if (isPersonal(typeName) && !needsToKnow)
    findings.refuse(`${coordinate} is about a shopper, so it needs @needToKnow.`);
  if (needsToKnow && !isPersonal(typeName))
    findings.refuse(`${coordinate} has @needToKnow, which works only on Shopper and Briefing.`);

  const problem = directive && readAccessRule(directive).error?.issues[0]?.message;
  if (problem) findings.refuse(`${coordinate} has a wrong @${directive.name.value}: ${problem}.`);
  return directive;
}

/** Also refuses an access rule that is anywhere but on an object type or its field, as nothing would enforce it. */
function withOnlyStandardDirectives<Node extends TypeDefinitionNode | FieldDefinitionNode>(
  node: Node,
  findings: Findings,
): Node {
  return visit(node, {
    Directive({ name }) {
      if (ACCESS_DIRECTIVES.includes(name.value))
        findings.refuse(`${node.name.value} has @${name.value} where it does not work. Put it on an object's field.`);
      return name.value === "deprecated" || name.value === "specifiedBy" ? undefined : null;
    },
  });
}
