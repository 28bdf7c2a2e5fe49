import {
  astFromValue,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLSchema,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
} from "graphql";

type NamedInput = [coordinate: string, input: GraphQLInputField | GraphQLArgument];

/** Introspection prints each default value. One that it cannot print would make it fail for the whole API. */
export function unprintableDefaults(schema: GraphQLSchema): string[] {
  return Object.values(schema.getTypeMap())
    .flatMap(inputsOf)
    .flatMap(([coordinate, { defaultValue, type }]) => {
      try {
        astFromValue(defaultValue, type);
        return [];
      } catch {
        return `${coordinate} has an object or a list as the default of a scalar, which introspection cannot show.`;
      }
    });
}

function inputsOf(type: GraphQLNamedType): NamedInput[] {
  if (isInputObjectType(type)) return Object.values(type.getFields()).map((field) => [`${type}.${field.name}`, field]);
  if (!isObjectType(type) && !isInterfaceType(type)) return [];
  return Object.values(type.getFields()).flatMap((field) =>
    field.args.map((arg): NamedInput => [`${type}.${field.name}(${arg.name}:)`, arg]),
  );
}
