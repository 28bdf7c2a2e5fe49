import { Refusal } from "../../errors/refusal.ts";

export interface Publisher {
  /** The subgraph's name. */
  name: string;
  isRetailer: boolean;
}

const MAX_LINES = 30;
const MAX_LINE_LENGTH = 400;

/** What the steps of a check have found. The publisher gets all problems at once, and not one for each attempt. */
export class Findings {
  readonly #problems = new Set<string>();
  readonly #notes = new Set<string>();

  refuse(problem: string): void {
    this.#problems.add(problem);
  }

  /** Records a way in which the served schema differs from the published one. */
  note(note: string): void {
    this.#notes.add(note);
  }

  get notes(): string[] {
    return shortened([...this.#notes]);
  }

  throwIfRefused(): void {
    if (this.#problems.size > 0) throw schemaRefused([...this.#problems]);
  }
}

export function schemaRefused(problems: readonly string[]): Refusal {
  return new Refusal("SCHEMA_REFUSED", shortened(problems).join("\n"));
}

function shortened(lines: readonly string[]): string[] {
  const shown = lines.slice(0, MAX_LINES).map((line) => line.slice(0, MAX_LINE_LENGTH).replace(/\s+/g, " "));
  return lines.length > MAX_LINES ? [...shown, `There are ${lines.length - MAX_LINES} more.`] : shown;
}
