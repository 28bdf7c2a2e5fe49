/** Why one row of a file cannot be used. The other rows are still read, so that all problems are reported at once. */
export class RowProblem extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}
