// What the resolvers of each GraphQL type are given. The build reads the names that end in `Model`.

export type ProductModel = { gtin: string };
