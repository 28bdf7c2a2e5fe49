// The first step of the check. It decides what each directive in a published schema really is, whatever name it was
// imported under. Known directives are kept or refused. All others are dropped, so none can reach the supergraph.
import { type ASTNode, type DirectiveDefinitionNode, type DocumentNode, Kind, visit } from "graphql";
import { z } from "zod";
import { ACCESS_DIRECTIVES } from "../access-rule.ts";
import { argumentsOf, directivesNamed, nameNode } from "../syntax.ts";
import type { Findings, Publisher } from "./findings.ts";

/** Later steps read these. */
const KEPT = ["key", "external", "inaccessible", "deprecated", "specifiedBy", ...ACCESS_DIRECTIVES];

const BORROWS = "which would pass a field from one subgraph to another";
const NOT_ENFORCED = "which the gateway does not enforce";
const REFUSED = new Map([
  ["override", "which would take a field over from another subgraph"],
  ["requires", BORROWS],
  ["provides", BORROWS],
  ["context", BORROWS],
  ["fromContext", BORROWS],
  ["interfaceObject", "which would add fields to another subgraph's types"],
  ["authenticated", NOT_ENFORCED],
  ["requiresScopes", NOT_ENFORCED],
  ["policy", NOT_ENFORCED],
]);

/** Directives that only composition or the built-in subgraphs may write. */
const RESERVED = /^(join__\w+|core|partner|audited)$/;

const ARGUMENTS_OF_ACCESS_DIRECTIVES: Record<string, string[]> = {
  public: [],
  right: ["any", "scope"],
  needToKnow: ["category", "scope"],
};

const link = z.object({
  url: z.string(),
  as: z.string().nullish(),
  import: z.array(z.union([z.string(), z.object({ name: z.string(), as: z.string().optional() })])).nullish(),
});

export function resolveDirectives(document: DocumentNode, publisher: Publisher, findings: Findings): DocumentNode {
  const realNameOf = importedNames(document);

  function isForged(name: string, where: string): boolean {
    const isAccessRule = ACCESS_DIRECTIVES.includes(name);
    if (RESERVED.test(name)) findings.refuse(`${where} @${name}, which only Aislewise itself may use.`);
    else if (isAccessRule && !publisher.isRetailer)
      findings.refuse(
        `${where} @${name}. Access rules are the retailer's: it opens your fields when it approves them.`,
      );
    else return false;
    return true;
  }

  return visit(document, {
    DirectiveDefinition(definition) {
      const name = realNameOf(definition.name.value);
      if (!isForged(name, "The schema defines") && differsFromOurs(name, definition))
        findings.refuse(`The schema defines @${name} with other arguments than Aislewise's, or with default values.`);
      return null;
    },
    Directive(directive, _key, _parent, _path, ancestors) {
      const name = realNameOf(directive.name.value);
      const where = `${coordinateOf(ancestors)} has`;
      if (name === "oneOf") findings.note(`${where} @oneOf, which is left out. Your server must check that itself.`);
      if (REFUSED.has(name)) findings.refuse(`${where} @${name}, ${REFUSED.get(name)}.`);
      return !isForged(name, where) && KEPT.includes(name) ? { ...directive, name: nameNode(name) } : null;
    },
  });
}

/** Follows `@link`: it can import a directive under another name, and it gives all the others a prefix. */
function importedNames({ definitions }: DocumentNode): (localName: string) => string {
  const links = definitions
    .flatMap((node) =>
      node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION ? directivesNamed(node, "link") : [],
    )
    .flatMap((directive) => link.safeParse(argumentsOf(directive)).data ?? []);
  const renamed = new Map<string, string>();
  const prefixes = new Map([["federation", ""]]);
  for (const { url, as, import: imports } of links) {
    // A link's URL ends in NAME/VERSION.
    const feature = url.split("/").at(-2) ?? "";
    const realPrefix = feature === "join" ? "join__" : "";
    prefixes.set(as ?? feature, realPrefix);
    for (const each of imports ?? []) {
      const { name, as: localName = name } = typeof each === "string" ? { name: each } : each;
      renamed.set(localName.replace("@", ""), realPrefix + name.replace("@", ""));
    }
  }
  return (localName) => {
    const [prefix = "", name] = localName.split("__", 2);
    return renamed.get(localName) ?? (name && prefixes.has(prefix) ? prefixes.get(prefix) + name : localName);
  };
}

/** The gateway goes by its own definition. An author who wrote another would expect something that does not happen. */
function differsFromOurs(name: string, { arguments: args = [] }: DirectiveDefinitionNode): boolean {
  if (!ACCESS_DIRECTIVES.includes(name)) return false;
  return args.some((arg) => arg.defaultValue || !ARGUMENTS_OF_ACCESS_DIRECTIVES[name]?.includes(arg.name.value));
}

function coordinateOf(ancestors: readonly (ASTNode | readonly ASTNode[])[]): string {
  return ancestors.flatMap((node) => ("name" in node && node.name ? node.name.value : [])).join(".") || "The schema";
}
