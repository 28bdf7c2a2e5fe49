/** Runs raw SQL. Any subgraph's Prisma client fits this type, and so do its transactions and `Statements`. */
export interface Sql {
  $queryRaw<Rows>(query: TemplateStringsArray, ...values: unknown[]): PromiseLike<Rows>;
  $executeRaw(query: TemplateStringsArray, ...values: unknown[]): PromiseLike<number>;
}
