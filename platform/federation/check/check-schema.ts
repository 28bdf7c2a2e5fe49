// Checks the schema that an outside server has published. The schema is never used as it came. It is written again from
// the parts that are known to be safe, and only that text is stored, shown for approval and composed.
import { type DocumentNode, GraphQLError, Kind, parse, print, validateSchema, visit } from "graphql";
import { messageOf } from "../../errors/operator-error.ts";
import { planCopy } from "../copy-plan.ts";
import { addedNamesIn, OutsideSchema } from "../outside-schema.ts";
import { documentOf } from "../syntax.ts";
import { unprintableDefaults } from "./defaults.ts";
import { resolveDirectives } from "./directives.ts";
import { Findings, type Publisher, schemaRefused } from "./findings.ts";
import { checkAddedNames, refuseBuiltInTypes } from "./names.ts";
import { asServed } from "./object-types.ts";
import { mergeTypes, servedTypes } from "./types.ts";

export const SCHEMA_LIMITS = {
  bytes: 200_000,
  types: 200,
  fields: 1000,
  "arguments and enum values": 2000,
  nesting: 30,
  "name length": 100,
};

export interface CheckedSchema {
  /** What `OutsideSchema` reads. */
  schema: string;
  /** Where it differs from the published schema. */
  notes: string[];
}

/** Throws a refusal that lists the problems. It does not compare the schema with the other outside subgraphs. */
export function checkSchema(published: string, publisher: Publisher): CheckedSchema {
  const findings = new Findings();
  const all = mergeTypes(resolveDirectives(parseWithinLimits(published), publisher, findings), findings);
  // There is room for the types that federation adds. This comes early, because the next steps are not linear.
  if (all.size > SCHEMA_LIMITS.types + 20) throw tooLarge("types");
  const served = servedTypes(all, findings);
  if (served.size > SCHEMA_LIMITS.types) throw tooLarge("types");
  refuseBuiltInTypes(all, served, publisher, findings);
  const document = documentOf([...served.values()].flatMap((type) => asServed(type, findings)));
  const addedNames = addedNamesIn(document);
  checkAddedNames(addedNames, publisher, findings);
  findings.throwIfRefused();
  if (!addedNames.some((name) => name.includes(".")))
    throw schemaRefused(["The schema adds no field to Query, Mutation or an entity of the API."]);

  const sdl = print(document);
  const outside = OutsideSchema.of(sdl);
  if (outside.fields.size > SCHEMA_LIMITS.fields) throw tooLarge("fields");
  for (const problem of graphqlProblemsOf(outside)) findings.refuse(problem);
  findings.throwIfRefused();

  if (!publisher.isRetailer) {
    const { problems, notes } = planCopy(outside);
    for (const problem of problems) findings.refuse(problem);
    for (const note of notes) findings.note(note);
    findings.throwIfRefused();
  }
  return { schema: sdl, notes: findings.notes };
}

function tooLarge(limit: keyof typeof SCHEMA_LIMITS): Error {
  return schemaRefused([`The schema is past the limit on ${limit}, which is ${SCHEMA_LIMITS[limit]}.`]);
}

function parseWithinLimits(sdl: string): DocumentNode {
  if (Buffer.byteLength(sdl) > SCHEMA_LIMITS.bytes) throw tooLarge("bytes");
  let document: DocumentNode;
  try {
    document = parse(sdl, { noLocation: true });
  } catch (error) {
    // Any other error is a stack overflow in the parser.
    if (!(error instanceof GraphQLError)) throw tooLarge("nesting");
    throw schemaRefused([`Line ${error.locations?.[0]?.line} of the schema: ${error.message}`]);
  }
  let inputs = 0;
  visit(document, {
    enter(node, _key, _parent, path) {
      // To suggest a name for a wrong one, graphql-js compares each pair of letters. It does so for clients' queries too.
      if (node.kind === Kind.NAME && node.value.length > SCHEMA_LIMITS["name length"]) throw tooLarge("name length");
      if (node.kind === Kind.INPUT_VALUE_DEFINITION || node.kind === Kind.ENUM_VALUE_DEFINITION) inputs += 1;
      if (inputs > SCHEMA_LIMITS["arguments and enum values"]) throw tooLarge("arguments and enum values");
      if (node.kind === Kind.STRING && (node.value.includes("\0") || !node.value.isWellFormed()))
        throw schemaRefused(["A description or a default value has a NUL character or invalid Unicode."]);
      if (path.length > SCHEMA_LIMITS.nesting) throw tooLarge("nesting");
    },
  });
  return document;
}

function graphqlProblemsOf(outside: OutsideSchema): string[] {
  try {
    return [...validateSchema(outside.schema).map(({ message }) => message), ...unprintableDefaults(outside.schema)];
  } catch (error) {
    if (error instanceof RangeError) return ["The default value of an input field contains its own input type."];
    // `buildASTSchema` joins its errors with empty lines.
    return messageOf(error).split("\n\n");
  }
}
