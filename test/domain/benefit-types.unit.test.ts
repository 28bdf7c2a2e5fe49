import { readFileSync } from "node:fs";
import { buildSchema, isInputObjectType, parse } from "graphql";
import { expect, test } from "vitest";
import { BENEFIT_TYPES } from "../../domain/pricing/benefits/index.ts";

const FIELDS = BENEFIT_TYPES.map(({ field }) => field);
const api = buildSchema(readFileSync("schema/api.graphql", "utf8"), { assumeValid: true });

test("each input that takes a benefit takes every type of benefit", () => {
  const inputs = Object.values(api.getTypeMap()).filter(
    (type) => isInputObjectType(type) && "fixedPrice" in type.getFields(),
  );
  expect(inputs.length).toBeGreaterThanOrEqual(3);
  for (const input of inputs)
    expect(Object.keys(input.getFields()), input.name).toEqual(expect.arrayContaining(FIELDS));
});

test("the pages ask for every type of benefit", () => {
  const { definitions } = parse(readFileSync("web/api/operations.graphql", "utf8"));
  const { selections } = definitions.find(({ name }) => name.value === "Benefit").selectionSet;
  expect(selections.map(({ name }) => name.value)).toEqual(expect.arrayContaining(FIELDS));
});
