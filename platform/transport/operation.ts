/** The text of an operation, with the types of its result and variables. The build makes them from `.graphql` files. */
export interface Operation<Result, Variables> {
  readonly text: string;
  /** Never set: it only carries the types. */
  readonly types?: (variables: Variables) => Result;
}
