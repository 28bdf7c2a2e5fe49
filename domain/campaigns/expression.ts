// Validates and evaluates a campaign's condition in CEL (Common Expression Language). The evaluator has no cost limit,
// so `problemWith` rejects any expression whose cost is not bounded, before it is saved.
import { type CelInput, celEnv, isCelError, parse, plan } from "@bufbuild/cel";
import { LRUCache } from "lru-cache";
import { messageOf } from "../../platform/errors/operator-error.ts";

const MAX_LENGTH = 500;
const MAX_DEPTH = 30;
const MAX_LOOPS = 4;

/** Unknown values are left out. An expression that needs a missing value fails, so no offer is made. */
export type Variables = Partial<Record<"product" | "store" | "time" | "shopper", Record<string, unknown>>>;

type Expr = ReturnType<typeof parse>["expr"];
type Program = ReturnType<typeof plan>;

/**
 * The allowed operators and functions. Regular expressions are excluded because their cost is hard to bound, and
 * timestamps because their getters give wrong results across time zones.
 */
const FUNCTIONS = /^([_@!-].*|size|contains|startsWith|endsWith|int|double|string)$/;

const environment = celEnv();
const programs = new LRUCache<string, Program>({ max: 1000 });
const partsOfPrograms = new LRUCache<string, Program[]>({ max: 1000 });

/** Why an expression cannot be saved, or undefined if it can. `sample` must contain every variable and field. */
export function problemWith(expression: string, sample: Variables): string | undefined {
  if (expression.length > MAX_LENGTH) return `must be at most ${MAX_LENGTH} characters`;
  try {
    new ExpressionChecker(sample).visit(parse(expression).expr, 1, null);
    const result = evaluate(expression, sample);
    if (isCelError(result)) return `fails on a sample scan: ${result.message}`;
    return typeof result === "boolean" ? undefined : "must be true or false";
  } catch (error) {
    return `cannot be used: ${messageOf(error).replace("<input>:", "at ")}`;
  }
}

/** The evaluator returns errors as truthy objects, so the result is compared with `true`. */
export function isTrue(expression: string, variables: Variables): boolean {
  try {
    return evaluate(expression, variables) === true;
  } catch {
    return false;
  }
}

/**
 * Splits the expression at `&&`, and evaluates each part that reads the variable `name`. A part's result is undefined
 * if it needs a value that is not in `variables`.
 */
export function evaluatePartsUsing(
  name: keyof Variables,
  expression: string,
  variables: Variables,
): (boolean | undefined)[] {
  const key = `${name} ${expression}`;
  const readsVariable = (part: Expr): boolean =>
    nodesIn(part).some(({ exprKind }) => exprKind.case === "identExpr" && exprKind.value.name === name);
  const parts =
    partsOfPrograms.get(key) ??
    conjunctsOf(parse(expression).expr)
      .filter(readsVariable)
      .map((part) => plan(environment, part));
  partsOfPrograms.set(key, parts);
  return parts.map((program) => {
    const result = program(bindingsOf(variables));
    return typeof result === "boolean" ? result : undefined;
  });
}

const PARTIAL_MATCHES = ["startsWith", "endsWith", "contains"] as const;

export interface PartialMatch {
  method: (typeof PARTIAL_MATCHES)[number];
  text: string;
}

/** The string literals that an expression compares a field with, using `==`, `!=` or `in`. */
export function textsComparedWith(field: string, expression: string): string[] {
  return nodesIn(parse(expression).expr).flatMap(({ exprKind: node }) =>
    node.case === "callExpr" &&
    ["_==_", "_!=_", "@in"].includes(node.value.function) &&
    node.value.args.some((argument) => isField(field, argument))
      ? node.value.args.flatMap(textsIn)
      : [],
  );
}

/** The string literals that an expression searches a field for, using `startsWith`, `endsWith` or `contains`. */
export function partialMatchesOn(field: string, expression: string): PartialMatch[] {
  return nodesIn(parse(expression).expr).flatMap(({ exprKind: node }) => {
    if (node.case !== "callExpr" || !isField(field, node.value.target)) return [];
    const method = PARTIAL_MATCHES.find((name) => name === node.value.function);
    return method ? node.value.args.flatMap(textsIn).map((text) => ({ method, text })) : [];
  });
}

function isField(field: string, expr: Expr | undefined): boolean {
  return expr?.exprKind.case === "selectExpr" && expr.exprKind.value.field === field;
}

function textsIn({ exprKind }: Expr): string[] {
  if (exprKind.case === "listExpr") return exprKind.value.elements.flatMap(textsIn);
  const constant = exprKind.case === "constExpr" ? exprKind.value.constantKind : undefined;
  return constant?.case === "stringValue" && constant.value ? [constant.value] : [];
}

function conjunctsOf(expr: Expr): Expr[] {
  const { exprKind: node } = expr;
  return node.case === "callExpr" && node.value.function === "_&&_" ? node.value.args.flatMap(conjunctsOf) : [expr];
}

/** An expression and all its subexpressions. */
function nodesIn(expr: Expr | undefined): Expr[] {
  return expr ? [expr, ...childrenOf(expr).flatMap(nodesIn)] : [];
}

function childrenOf({ exprKind: node }: Expr): (Expr | undefined)[] {
  switch (node.case) {
    case "selectExpr":
      return [node.value.operand];
    case "callExpr":
      return [node.value.target, ...node.value.args];
    case "listExpr":
      return node.value.elements;
    case "comprehensionExpr":
      return [node.value.iterRange, node.value.loopStep];
    default:
      return [];
  }
}

function evaluate(expression: string, variables: Variables): unknown {
  const program = programs.get(expression) ?? plan(environment, parse(expression));
  programs.set(expression, program);
  return program(bindingsOf(variables));
}

function bindingsOf(variables: Variables): Record<string, CelInput> {
  return Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, toCel(value)]));
}

/** All numbers here are integers. CEL would treat a JavaScript number as a double, so they become BigInts. */
function toCel(value: unknown): CelInput {
  if (typeof value === "number") return BigInt(value);
  if (Array.isArray(value)) return value.map(toCel);
  if (typeof value !== "object" || value === null) return String(value);
  return new Map(
    Object.entries(value).flatMap(([key, inner]) =>
      inner === null || inner === undefined ? [] : [[key, toCel(inner)] as const],
    ),
  );
}

/**
 * Walks an expression, and throws at the first unknown name or unbounded cost. Evaluating a sample is not enough,
 * because short-circuiting skips some branches.
 */
class ExpressionChecker {
  readonly #fields: Map<string, string[]>;
  #loops = 0;

  constructor(sample: Variables) {
    this.#fields = new Map(Object.entries(sample).map(([name, fields]) => [name, Object.keys(fields)]));
  }

  /** `loopVariables` has the names that the enclosing loop binds, and is null outside a loop. */
  visit(expr: Expr | undefined, depth: number, loopVariables: string[] | null): void {
    if (depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} deep`);
    const visitChildren = (...parts: (Expr | undefined)[]): void => {
      for (const part of parts) this.visit(part, depth + 1, loopVariables);
    };
    const node = expr?.exprKind;
    if (node?.case === "identExpr" && !loopVariables?.includes(node.value.name)) {
      throw new Error(`"${node.value.name}" is no value. Name a field of ${[...this.#fields.keys()].join(", ")}`);
    } else if (node?.case === "selectExpr") {
      const { operand, field } = node.value;
      const name = operand?.exprKind.case === "identExpr" ? operand.exprKind.value.name : "";
      const knownFields = this.#fields.get(name);
      if (!knownFields) visitChildren(operand);
      else if (!knownFields.includes(field)) throw new Error(`${name} has ${knownFields.join(", ")}, and no ${field}`);
      else if (loopVariables && field === "purchases") throw new Error("a loop cannot look at all purchases again");
    } else if (node?.case === "callExpr") {
      if (!FUNCTIONS.test(node.value.function)) throw new Error(`the function ${node.value.function} is not offered`);
      visitChildren(node.value.target, ...node.value.args);
    } else if (node?.case === "listExpr") visitChildren(...node.value.elements);
    else if (node?.case === "structExpr") throw new Error("it builds a map");
    else if (node?.case === "comprehensionExpr") {
      const { iterRange, iterVar, accuVar, loopStep } = node.value;
      if (
        loopVariables ||
        iterRange?.exprKind.case !== "selectExpr" ||
        iterRange.exprKind.value.operand?.exprKind.case !== "identExpr"
      ) {
        throw new Error("a loop runs over shopper.purchases or store.regions, and holds no other loop");
      }
      if (++this.#loops > MAX_LOOPS) throw new Error(`it has more than ${MAX_LOOPS} loops`);
      visitChildren(iterRange);
      this.visit(loopStep, depth + 1, [iterVar, accuVar]);
    }
  }
}
