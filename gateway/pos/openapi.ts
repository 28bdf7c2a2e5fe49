import { z } from "zod";
import { answers, problem } from "./answers.ts";
import { requests } from "./requests.ts";
import { ROUTES, type Route } from "./routes.ts";

export const POS_PATH = "/pos/v1";

const uri = (id: string): string => `#/components/schemas/${id}`;

const PROBLEMS = {
  400: "The request is malformed.",
  401: "The token is missing or no longer good. Sign in again.",
  403: "The token is not a till's, or the sale is another store's.",
  404: "There is no such sale or hold.",
  409: "Something has changed since the till last looked, and nothing was done.",
  413: "The body is too large.",
  422: "The request was understood and refused, and nothing was done.",
  429: "Too many requests. Send the same again after `Retry-After`.",
  503: "It may or may not have been done. Send the same again, with the same key.",
};

/** Builds the OpenAPI 3.1 document from the same routes and schemas that serve the requests. */
export function openApiDocument(): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const [operationId, route] of Object.entries(ROUTES))
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: { operationId, ...operationOf(route) } };
  return {
    openapi: "3.1.0",
    info: {
      title: "Aislewise till API",
      version: "1",
      description:
        "The till says what each line costs. Aislewise says what comes off it, and who pays for that. Amounts are minor units of the store's currency.",
    },
    servers: [{ url: POS_PATH }],
    security: [{ till: [] }],
    paths,
    components: {
      securitySchemes: {
        till: { type: "http", scheme: "bearer", description: "From `POST /tokens`. It also gives the store." },
      },
      schemas: { ...schemasIn(requests), ...schemasIn(answers) },
    },
  };
}

/** Describes the schemas in input mode, so that a response allows unlisted properties, which later releases may add. */
function schemasIn(registry: typeof requests): Record<string, object> {
  const { schemas } = z.toJSONSchema(registry, { uri, io: "input" });
  return Object.fromEntries(Object.entries(schemas).map(([name, { $id, $schema, ...schema }]) => [name, schema]));
}

function contentOf(type: string, registry: typeof requests, schema: z.ZodType): object {
  return { [type]: { schema: { $ref: uri(registry.get(schema)?.id ?? "") } } };
}

function operationOf(route: Route): object {
  const { method, summary, description, input, answer, isPublic } = route;
  const problems = Object.entries(PROBLEMS).map(([status, meaning]) => [
    status,
    { description: meaning, content: contentOf("application/problem+json", answers, problem) },
  ]);
  return {
    summary,
    description,
    ...(isPublic && { security: [] }),
    parameters: parametersOf(route),
    ...(input &&
      method === "POST" && {
        requestBody: { required: true, content: contentOf("application/json", requests, input) },
      }),
    responses: {
      200: { description: "Done.", content: contentOf("application/json", answers, answer) },
      ...Object.fromEntries(problems),
    },
  };
}

function parametersOf({ method, path, input, idempotencyKey }: Route): object[] {
  const inQuery = method === "GET" && input ? z.toJSONSchema(input).properties : {};
  const key = {
    name: "Idempotency-Key",
    in: "header",
    required: idempotencyKey === "required",
    description: "A repeat from this till with the same key returns the first result. A refusal leaves the key unused.",
    schema: { type: "string", minLength: 1, maxLength: 200 },
  };
  return [
    ...(path.includes("{id}") ? [{ name: "id", in: "path", required: true, schema: { type: "string" } }] : []),
    ...Object.entries(inQuery ?? {}).map(([name, schema]) => ({ name, in: "query", schema })),
    ...(idempotencyKey ? [key] : []),
  ];
}
