import {
  assertObjectType,
  type DocumentNode,
  type FieldNode,
  type GraphQLFormattedError,
  type GraphQLObjectType,
} from "graphql";
import type { DataCategory } from "../../generated/operations/gateway.ts";
import type { AccessRule } from "../../platform/federation/access-rule.ts";
import { entitiesIn, type GraphqlAnswer, type JsonObject, MAX_ERRORS } from "../../platform/federation/answer.ts";
import {
  AnswerReader,
  asGtin,
  type Path,
  type Selected,
  type Selections,
} from "../../platform/federation/answer-reader.ts";
import { ENTITIES, isPersonal } from "../../platform/federation/entities.ts";
import type { OutsideSchema } from "../../platform/federation/outside-schema.ts";
import { CallFailed } from "../../platform/transport/outbound.ts";
import type { Subgraph, SubgraphResult } from "../../platform/transport/subgraph.ts";
import type { GatewayContext } from "../context.ts";
import { serverError, unavailable } from "./errors.ts";
import { outgoingRequest } from "./outgoing.ts";
import { askGate, denialOf, isUnreleased, type Release } from "./rules.ts";
import type { OutsideServer, OutsideServers } from "./servers.ts";

export interface FetchDependencies {
  server: OutsideServer;
  outside: OutsideSchema;
  servers: OutsideServers;
  privacy: Subgraph;
  /** The copy of a partner's fields on one product, as JSON. */
  loadCopy(gtin: string): Promise<string | null>;
}

/** An object whose fields the plan asks for: the root, or one entity. */
interface Target {
  type: GraphQLObjectType;
  selections: Selections;
  path: Path;
  /** The entity's key, as the plan has it. */
  reference?: JsonObject;
  release?: Release | null;
}

/** `references` bounds the work that an answer can cause in the other subgraphs, which look up each entity in it. */
const LIMITS = { values: 50_000, references: 2000 };

const NO_ANSWER: GraphqlAnswer = { data: {} };

/**
 * One step of a query plan that goes to an outside subgraph. It applies the access rules, calls the server for what is
 * left, and fills in a partner's fields on products from their copies. Whatever the server does, only its fields suffer.
 */
export class OutsideFetch {
  readonly #dependencies: FetchDependencies;
  readonly #document: DocumentNode;
  readonly #variables: JsonObject;
  readonly #from: GatewayContext;
  readonly #reader: AnswerReader;
  readonly #references = new Set<JsonObject>();
  #errors: GraphQLFormattedError[] = [];
  /** The fields that wait for their product's copy. */
  #toCopy: { gtin: string; selected: Selected }[] = [];
  /** The target that is being read. */
  #target: Target | undefined;

  constructor(dependencies: FetchDependencies, document: DocumentNode, variables: JsonObject, from: GatewayContext) {
    this.#dependencies = dependencies;
    this.#document = document;
    this.#variables = variables;
    this.#from = from;
    this.#reader = new AnswerReader(dependencies.outside.schema, document, variables, {
      maxValues: LIMITS.values,
      skips: (selected) => this.#skips(selected),
    });
  }

  async run(): Promise<SubgraphResult> {
    const root = assertObjectType(this.#dependencies.outside.schema.getRootType(this.#reader.operation.operation));
    const selections = this.#reader.rootSelections(root);
    const entitiesField = [...selections.values()].find(([node]) => node?.name.value === "_entities");
    const targets = entitiesField ? await this.#entities(entitiesField) : [{ type: root, selections, path: [] }];

    let results: JsonObject[];
    try {
      results = await (entitiesField ? this.#fetchEntities(targets) : this.#fetchRoot(targets));
      await this.#fillFromCopies();
    } catch (error) {
      if (!(error instanceof CallFailed)) throw error;
      results = this.#failed(targets, error);
    }
    const data = entitiesField ? { _entities: results } : results[0];
    return this.#errors.length > 0 ? { data, errors: this.#errors } : { data };
  }

  async #entities(field: readonly FieldNode[]): Promise<Target[]> {
    const { outside, privacy } = this.#dependencies;
    const targets = (this.#variables.representations as JsonObject[]).map((reference, index): Target => {
      const type = assertObjectType(outside.schema.getType(String(reference.__typename)));
      return { type, selections: this.#reader.selectionsIn(field, type), path: ["_entities", index], reference };
    });

    const people = targets.filter(({ type }) => isPersonal(type.name));
    const categories = new Set<DataCategory>();
    for (const { type, selections } of people) {
      for (const [node] of selections.values()) {
        const rule = this.#ruleOf(type, node?.name.value);
        if (rule?.directive === "needToKnow") categories.add(rule.category);
      }
    }
    const tickets = people.map(({ reference }) => String(reference?.ticket));
    const releases = await askGate(privacy, this.#from.caller, tickets, [...categories]);
    for (const [index, person] of people.entries()) person.release = releases[index];
    return targets;
  }

  async #fetchRoot(targets: Target[]): Promise<JsonObject[]> {
    const { data, errors } = await this.#call(this.#variables, []);
    for (const error of errors ?? []) {
      const isAskedFor = targets[0]?.selections.has(String(error.path?.[0]));
      this.#addError(serverError(this.#dependencies.server.name, error, isAskedFor ? error.path : undefined));
    }
    return targets.map((target) => this.#read(target, data ?? {}));
  }

  async #fetchEntities(targets: Target[]): Promise<JsonObject[]> {
    const { server, outside } = this.#dependencies;
    // A partner's server is never called about an entity.
    const asked = (server.isRetailer ? targets : []).flatMap((target) => {
      const { type, reference, release } = target;
      const key = outside.keys.get(type.name) ?? "";
      const value = (isPersonal(type.name) ? { ...release } : reference)?.[key as keyof Release];
      return value ? { target, representation: { __typename: type.name, [key]: value } } : [];
    });
    const variables = { ...this.#variables, representations: asked.map(({ representation }) => representation) };
    const released = asked.flatMap(({ target }) => target.release?.categories ?? []);
    const answer = asked.length > 0 ? await this.#call(variables, released) : NO_ANSWER;
    const entities = entitiesIn(answer, asked.length);

    const isAboutPeople = targets.some(({ type }) => isPersonal(type.name));
    for (const error of answer.errors ?? []) {
      const [, index, ...below] = error.path ?? [];
      const target = asked[Number(index)]?.target;
      const path = target?.selections.has(String(below[0])) ? [...target.path, ...below] : undefined;
      // A message about a shopper has not passed the privacy gate.
      if (isAboutPeople) this.#addError(serverError(server.name, { message: `The subgraph ${server.name} failed.` }));
      else this.#addError(serverError(server.name, error, path));
    }
    const sources = new Map(asked.map(({ target }, index) => [target, entities[index]]));
    return targets.map((target) => this.#read(target, sources.get(target) ?? {}));
  }

  #call(variables: JsonObject, released: readonly DataCategory[]): Promise<GraphqlAnswer> | GraphqlAnswer {
    const { server, outside, servers } = this.#dependencies;
    const request = outgoingRequest(outside.schema, this.#document, variables, (type, fieldName) => {
      const rule = this.#ruleOf(type, fieldName);
      const isKnown = fieldName in type.getFields();
      const isDenied = denialOf(rule, this.#from.caller) !== undefined || isUnreleased(rule, released);
      return !isKnown || isDenied || this.#isCopied(type, fieldName);
    });
    return request ? servers.call(server, request, this.#from) : NO_ANSWER;
  }

  #read(target: Target, source: JsonObject): JsonObject {
    const { type, selections, path, reference = {} } = target;
    // An entity's key comes from the plan. From the server, it could turn the entity into another.
    const isKey = ([, [node]]: [string, readonly FieldNode[]]): boolean =>
      Object.hasOwn(reference, node?.name.value ?? "");
    const fields = [...selections].filter((selection) => !isKey(selection));
    this.#target = target;
    const result = this.#reader.readObject(type, new Map(fields), source, path);
    this.#target = undefined;
    for (const [key, [node]] of [...selections].filter(isKey)) result[key] = reference[node?.name.value ?? ""];
    return result;
  }

  #skips(selected: Selected): boolean {
    const { type, field, source, result, path } = selected;
    const target = path.length === (this.#target?.path.length ?? -1) + 1 ? this.#target : undefined;
    if (!target && ENTITIES.has(type.name) && this.#references.add(result).size > LIMITS.references)
      throw new CallFailed(`An answer that refers to over ${LIMITS.references} products, stores or organisations`);

    if (this.#isCopied(type, field.name)) {
      const gtin = asGtin((target?.reference ?? source).gtin);
      if (gtin) this.#toCopy.push({ gtin, selected });
      return true;
    }
    const rule = this.#ruleOf(type, field.name);
    const denial = denialOf(rule, this.#from.caller);
    if (denial) this.#addError({ message: denial.message, path, extensions: { code: denial.code } });
    return denial !== undefined || isUnreleased(rule, target?.release?.categories);
  }

  /** A copied value can refer to other products, whose own copies are then read in the next round. */
  async #fillFromCopies(): Promise<void> {
    const copies = new Map<string, JsonObject | null>();
    while (this.#toCopy.length > 0) {
      const round = this.#toCopy.splice(0);
      const missing = [...new Set(round.map(({ gtin }) => gtin))].filter((gtin) => !copies.has(gtin));
      const loaded = await Promise.all(missing.map(this.#dependencies.loadCopy));
      for (const [index, gtin] of missing.entries()) copies.set(gtin, JSON.parse(loaded[index] ?? "null"));
      for (const { gtin, selected } of round) {
        const copy = copies.get(gtin);
        if (copy) selected.result[selected.responseKey] = this.#reader.readFromCopy(selected, copy);
      }
    }
  }

  /** Makes every field null, with the reason that the caller may not read it, or else with the failure. */
  #failed(targets: Target[], { message }: CallFailed): JsonObject[] {
    const isMutation = this.#reader.operation.operation === "mutation";
    this.#errors = [];
    this.#toCopy = [];
    return targets.map(({ type, selections, path, release }) => {
      const result: JsonObject = Object.create(null);
      for (const [key, [node]] of selections) {
        const field = this.#dependencies.outside.fields.get(`${type.name}.${node?.name.value}`);
        if (!field) continue;
        result[key] = null;
        const denial = denialOf(field.rule, this.#from.caller);
        const at = [...path, key];
        if (denial) this.#addError({ message: denial.message, path: at, extensions: { code: denial.code } });
        else if (!isUnreleased(field.rule, release?.categories))
          this.#addError(unavailable(this.#dependencies.server.name, message, at, isMutation));
      }
      return result;
    });
  }

  #isCopied(type: GraphQLObjectType, fieldName: string): boolean {
    return !this.#dependencies.server.isRetailer && type.name === "Product" && fieldName !== "gtin";
  }

  #ruleOf(type: GraphQLObjectType, fieldName = ""): AccessRule | undefined {
    return this.#dependencies.outside.fields.get(`${type.name}.${fieldName}`)?.rule;
  }

  #addError(error: GraphQLFormattedError): void {
    if (this.#errors.length < MAX_ERRORS) this.#errors.push(error);
  }
}
