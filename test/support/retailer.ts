import { randomBytes, randomUUID } from "node:crypto";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { afterAll, beforeAll, expect, inject } from "vitest";
import { DemoServer, tokenFor } from "../../demo/demo-server.ts";
import { delegate, grantId, signProof } from "../../domain/grants/grant.ts";
import { generateKey } from "../../platform/crypto/key-pairs.ts";
import { keyRing } from "../../platform/crypto/keys.ts";
import { Vault } from "../../platform/crypto/vault.ts";
import { withConnection } from "../../platform/database/connect.ts";
import { SUBGRAPH_NAMES } from "../../platform/runtime/subgraph-names.ts";
import { readSettings } from "../../server/settings.ts";
import { startServer } from "../../server/start.ts";
import { Client } from "./client.ts";
import { start, variablesFor } from "./command.ts";
import { copyDemo, dropCopy } from "./demo-template.ts";
import { freePorts } from "./ports.ts";
import { Shopper } from "./shopper.ts";

export const SHAPES = ["one process", "subgraphs over HTTP"];
export const ANSWERING = ["INTENTS_READ", "OFFERS_PUBLISH"];

/** A demo installation that runs for the tests of the enclosing block. */
export function useRetailer(options) {
  const retailer = new Retailer(options);
  beforeAll(() => retailer.start());
  afterAll(() => retailer.dispose());
  return retailer;
}

/** One retailer's installation, with its own databases and clock. */
export class Retailer {
  #offset = 0;
  #options;
  #pools = new Map();
  servers = {};
  secret = inject("secret");
  keys = keyRing(this.secret);
  prefix = `test_${randomBytes(6).toString("hex")}`;
  clock = () => new Date(Date.now() + this.#offset);

  /**
   * `shape` is one of `SHAPES`. `route(part, port)` can return another origin at which to reach a part, such as a
   * proxy. With `seeds`, the demo is seeded from scratch instead of copied from the template. All other options are
   * server settings.
   */
  constructor({ shape = SHAPES[0], route = (_, port) => `http://127.0.0.1:${port}`, seeds = false, ...settings } = {}) {
    this.#options = { route, seeds, settings };
    this.parts = shape === SHAPES[0] ? ["gateway"] : [...SUBGRAPH_NAMES, "gateway"];
  }

  async start() {
    if (!this.data) {
      this.data = await mkdtemp(join(tmpdir(), "aislewise-test-"));
      if (this.#options.settings.demo !== false && !this.#options.seeds) await copyDemo(this.prefix, this.data);
      const ports = await freePorts(this.parts.length);
      this.ports = Object.fromEntries(this.parts.map((part, index) => [part, ports[index]]));
      this.origins = {};
      for (const part of this.parts) this.origins[part] = await this.#options.route(part, this.ports[part]);
    }
    for (const part of this.parts) await this.startPart(part);

    this.url = this.servers.gateway.url;
    this.subgraphs = this.servers.gateway.subgraphs;
    this.anonymous = new Client(this.url);
    if (this.#options.settings.demo === false) return;
    const { tokens, ...demo } = JSON.parse(await readFile(join(this.data, "demo.json"), "utf8"));
    Object.assign(this, demo, { tokens });
    for (const [member, token] of Object.entries(tokens)) {
      this[member] = member.startsWith("shopper") ? new Shopper(this, token) : this.as(token);
    }
  }

  settingsOf(part) {
    const apart = this.parts.length > 1 && {
      only: part,
      subgraphUrl: SUBGRAPH_NAMES.map((name) => `${name}=${this.origins[name]}`),
    };
    return {
      data: this.data,
      port: this.ports[part],
      secret: this.secret,
      databaseUrl: inject("postgresUrl"),
      databasePrefix: this.prefix,
      gatewayUrl: `${this.origins.gateway}/graphql`,
      logLevel: process.env.AISLEWISE_LOG_LEVEL ?? "silent",
      ...apart,
      ...this.#options.settings,
      demo: part === "gateway" && (this.#options.settings.demo ?? true),
    };
  }

  async startPart(part) {
    this.servers[part] = await startServer(readSettings(this.settingsOf(part)), { clock: this.clock });
  }

  /** Runs a part in a separate process, so that a test can kill it. That process uses the real clock. */
  async spawnPart(part) {
    const { demo, ...settings } = this.settingsOf(part);
    const server = start(["serve"], { env: variablesFor(settings) });
    await expect.poll(() => server.stdout || server.stderr, { timeout: 50_000 }).toContain("Aislewise");
    return server;
  }

  async stop() {
    for (const part of this.parts.toReversed()) await this.servers[part]?.stop();
    const pools = [...this.#pools.values()];
    this.#pools.clear();
    for (const pool of pools) await pool.end();
  }

  /** Restarts the servers. Any `settings` apply from now on. */
  async restart(settings) {
    Object.assign(this.#options.settings, settings);
    await this.stop();
    await this.start();
  }

  async dispose() {
    await this.stop();
    await dropCopy(this.prefix);
    await rm(this.data, { recursive: true, force: true });
  }

  /** Moves the servers' clock forward. */
  advance(milliseconds) {
    this.#offset += milliseconds;
  }

  as(token) {
    return new Client(this.url, token);
  }

  /** Runs `work` on a new connection to a subgraph's database. */
  connected(subgraph, work) {
    return withConnection(this.#urlOf(subgraph), work);
  }

  /** Queries a subgraph's database, to check what was or was not written. Connections are pooled. */
  async sql(subgraph, text, values) {
    if (!this.#pools.has(subgraph)) this.#pools.set(subgraph, new pg.Pool({ connectionString: this.#urlOf(subgraph) }));
    return (await this.#pools.get(subgraph).query(text, values)).rows;
  }

  #urlOf(subgraph) {
    return new URL(`/${this.prefix}_${subgraph}`, inject("postgresUrl")).href;
  }

  /** Every row of a subgraph's database, as text. */
  async dump(subgraph) {
    const tables = await this.sql(subgraph, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
    const rows = await this.sql(
      subgraph,
      tables
        .map(({ tablename }) => `SELECT '${tablename} ' || t::text AS row FROM "${tablename}" t`)
        .join(" UNION ALL "),
    );
    return rows.map(({ row }) => row).join("\n");
  }

  /** The details that the privacy subgraph has stored about a shopper, decrypted. */
  async detailsOf(shopperId) {
    const rows = await this.sql("privacy", `SELECT * FROM "Detail" WHERE "shopperId" = $1`, [shopperId]);
    return Object.fromEntries(
      rows.map(({ category, value }) => [category, new Vault(this.keys).open(value, shopperId)]),
    );
  }

  /** Creates an account and signs it in, without the slow password hash. */
  async account(kind, more) {
    const stage = new DemoServer(this.url, this.subgraphs, this.clock);
    const { identity, endpoint } = await stage.createAccount({ kind, email: `${randomUUID()}@example.com`, ...more });
    const client = kind === "SHOPPER" ? new Shopper(this, endpoint.token) : this.as(endpoint.token);
    return Object.assign(client, { id: identity.id });
  }

  /** The same shopper with a new token. */
  async signIn({ id }) {
    return Object.assign(new Shopper(this, await tokenFor(this.subgraphs, { kind: "SHOPPER", id })), { id });
  }

  /** A new shopper, checked in. */
  async visitor({ store = "west", segment, shares } = {}) {
    const shopper = await this.account("SHOPPER");
    if (segment) await this.admin.do("shopperSegmentSet", { shopperId: shopper.id, segment });
    if (shares)
      await shopper.do("consentSet", { purpose: "OFFERS", categories: shares, granted: true, subcontractors: true });
    await shopper.checkIn(this.stores[store] ?? store);
    return shopper;
  }

  async newStore(settings) {
    const input = { name: randomUUID(), region: "west", postcode: "1", timeZone: "UTC", currency: "USD", ...settings };
    return (await this.admin.do("storeCreate", input, "store { id entranceCode }")).store;
  }

  async newTill(storeId) {
    const { till, secret } = await this.admin.do("tillCreate", { name: "Till", storeId }, "till { id } secret");
    const { token } = await this.anonymous.do("tillSignIn", { tillId: till.id, secret }, "token { value }");
    return Object.assign(this.as(token.value), { id: till.id, secret });
  }

  /**
   * Signs a new contract and signs its holder in. The partner is new, unless `like` is a client of an existing partner.
   */
  async newPartner({ like, name = randomUUID(), rights = ANSWERING, ...terms } = {}) {
    const { organization } = like
      ? await like.get("{ viewer { organization { id } } }")
      : await this.admin.do("partnerInvite", { name }, "organization { id }");
    const key = generateKey();
    const input = { organizationId: organization.id, publicKey: key.x, tier: "platinum", rights, ...terms };
    const { chain, contract } = await this.admin.do("contractSign", input, "chain contract { id }");
    return Object.assign(await this.holder(chain, key), { organizationId: organization.id, contractId: contract.id });
  }

  /** Delegates a grant from `parent`, offline, and signs the new grant holder in. */
  async delegate(parent, terms) {
    const { chain, key } = await this.signOn(parent, terms);
    return this.holder(chain, key);
  }

  /** Delegates a grant from `parent`, offline. Returns the new key and grant chain. */
  async signOn(parent, terms) {
    const key = generateKey();
    const expiresAt = new Date(this.clock().getTime() + 86_400_000);
    const usual = { holder: "Subcontractor", publicKey: key.x, rights: ANSWERING, expiresAt };
    return { key, chain: await delegate(parent.chain, parent.key, { ...usual, ...terms }) };
  }

  /** Exchanges a grant chain for a token, and returns a client that uses the token. */
  async holder(chain, key) {
    const proof = await signProof(chain, key, this.clock());
    const { token } = await this.anonymous.do("grantExchange", { chain, proof }, "token { value }");
    return Object.assign(this.as(token.value), { chain, key, grantId: grantId(chain.at(-1)) });
  }
}
