// A campaign's CEL condition. The evaluator has no limit on cost, so only expressions of bounded cost get that far.
import { type CelInput, celEnv, isCelError, parse, plan } from "@bufbuild/cel";
import { LRUCache } from "lru-cache";
import { messageOf } from "../errors/operator-error.ts";

const MAX_LENGTH = 500;
const MAX_DEPTH = 30;
const MAX_LOOPS = 4;

/** A value that is not known is left out. An expression that needs it then fails, and grants nothing. */
export type Variables = Record<"product" | "store" | "time" | "shopper", Record<string, unknown>>;

type Expr = ReturnType<typeof parse>["expr"];

/** No regular expressions, whose cost is hard to bound, and no timestamps, whose getters go wrong across time zones. */
const FUNCTIONS = /^([_@!-].*|size|contains|startsWith|endsWith|int|double|string)$/;

const environment = celEnv();
const programs = new LRUCache<string, ReturnType<typeof plan>>({ max: 1000 });

/** Why an expression cannot be saved, if so. `sample` has every variable that there is. */
export function problemWith(expression: string, sample: Variables): string | undefined {
  if (expression.length > MAX_LENGTH) return `must be at most ${MAX_LENGTH} characters`;
  try {
    new Inspection(sample).visit(parse(expression).expr, 1, null);
    const result = run(expression, sample);
    if (isCelError(result)) return `fails on a sample scan: ${result.message}`;
    return typeof result === "boolean" ? undefined : "must be true or false";
  } catch (error) {
    return `cannot be used: ${messageOf(error).replace("<input>:", "at ")}`;
  }
}

/** An error comes back as a truthy object, so only `true` itself counts. */
export function isTrue(expression: string, variables: Variables): boolean {
  try {
    return run(expression, variables) === true;
  } catch {
    return false;
  }
}

function run(expression: string, variables: Variables): unknown {
  const program = programs.get(expression) ?? plan(environment, parse(expression));
  programs.set(expression, program);
  return program(Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, toCel(value)])));
}

/** Every number here is whole, and CEL would take a plain one for a double. */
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

/** Throws at the first thing that is unknown, or whose cost is not bounded. A trial run would miss what is short-circuited. */
class Inspection {
  readonly #fields: Map<string, string[]>;
  #loops = 0;

  constructor(sample: Variables) {
    this.#fields = new Map(Object.entries(sample).map(([name, fields]) => [name, Object.keys(fields)]));
  }

  /** Inside a loop, `loop` has the names that it binds. */
  visit(expr: Expr | undefined, depth: number, loop: string[] | null): void {
    if (depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} deep`);
    const inside = (...parts: (Expr | undefined)[]): void => {
      for (const part of parts) this.visit(part, depth + 1, loop);
    };
    const node = expr?.exprKind;
    if (node?.case === "identExpr" && !loop?.includes(node.value.name)) {
      throw new Error(`"${node.value.name}" is no value. Name a field of ${[...this.#fields.keys()].join(", ")}`);
    } else if (node?.case === "selectExpr") {
      const { operand, field } = node.value;
      const name = operand?.exprKind.case === "identExpr" ? operand.exprKind.value.name : "";
      const known = this.#fields.get(name);
      if (!known) inside(operand);
      else if (!known.includes(field)) throw new Error(`${name} has ${known.join(", ")}, and no ${field}`);
      else if (loop && field === "purchases") throw new Error("a loop cannot look at all purchases again");
    } else if (node?.case === "callExpr") {
      if (!FUNCTIONS.test(node.value.function)) throw new Error(`the function ${node.value.function} is not offered`);
      inside(node.value.target, ...node.value.args);
    } else if (node?.case === "listExpr") inside(...node.value.elements);
    else if (node?.case === "structExpr") throw new Error("it builds a map");
    else if (node?.case === "comprehensionExpr") {
      const { iterRange, iterVar, accuVar, loopStep } = node.value;
      if (
        loop ||
        iterRange?.exprKind.case !== "selectExpr" ||
        iterRange.exprKind.value.operand?.exprKind.case !== "identExpr"
      ) {
        throw new Error("a loop runs over shopper.purchases or store.regions, and holds no other loop");
      }
      if (++this.#loops > MAX_LOOPS) throw new Error(`it has more than ${MAX_LOOPS} loops`);
      inside(iterRange);
      this.visit(loopStep, depth + 1, [iterVar, accuVar]);
    }
  }
}
