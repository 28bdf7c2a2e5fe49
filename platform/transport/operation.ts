/**
 * The text of a GraphQL operation, with its result and variable types. The build generates these from `.graphql` files.
 */
export interface Operation<Result, Variables> {
  readonly text: string;
  /** Never set. It exists only to carry the types. */
  readonly types?: (variables: Variables) => Result;
}
