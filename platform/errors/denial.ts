/** The caller lacks a right, or asked for something outside its limits. Always a GraphQL error, never a `userError`. */
export class Denial extends Error {
  readonly code: "UNAUTHENTICATED" | "FORBIDDEN";

  constructor(code: Denial["code"], message: string) {
    super(message);
    this.code = code;
  }
}
