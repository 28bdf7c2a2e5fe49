import { existsSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { SetupCode } from "../generated/operations/tools.ts";
import { dropDatabase } from "../platform/database/provision.ts";
import { OperatorError } from "../platform/errors/operator-error.ts";
import type { DataFolder } from "../platform/files/data-folder.ts";
import { writePrivately } from "../platform/files/data-folder.ts";
import type { Clock } from "../platform/runtime/clock.ts";
import { ask } from "../platform/transport/ask.ts";
import type { Subgraphs } from "../platform/transport/subgraph.ts";
import { DemoBank, SHOPPERS_ACCOUNT } from "./bank.ts";
import { BRAND_SUBGRAPH, serveBrandSubgraph } from "./brand-subgraph.ts";
import { PRODUCTS } from "./catalogue.ts";
import { type DemoServer, tokenFor } from "./demo-server.ts";
import { serveDiallerSimulator } from "./dialler.ts";
import { DemoMailbox } from "./mailbox.ts";
import { JOURNAL_FILE } from "./sandbox-bank/index.ts";
import { type SeedOptions, seed } from "./seed/index.ts";
import { issueCodesForAlice } from "./seed/memberships.ts";
import { DEMO_USERS, demoUserKey, type Seeded, seededSchema } from "./users.ts";

/** Holds the URL, ids and tokens for scripts. It is removed at each start, and written when the demo is ready. */
const DEMO_FILE = "demo.json";
const SEEDED_FILE = "demo-seeded.json";
/** A marker that exists while seeding is in progress. The databases were empty when it was written. */
const SEEDING_FILE = "demo-seeding";

/** The files that a backup of a demo needs in addition to the databases. */
export const DEMO_FILES = [SEEDED_FILE, JOURNAL_FILE] as const;

const BARCODES = {
  tv: PRODUCTS.tv.barcode,
  plainTv: PRODUCTS.plainTv.barcode,
  printer: PRODUCTS.printer.barcode,
  rivalTv: PRODUCTS.rivalTv.barcode,
};

/** The products that the demo's home page shows. */
const SHELF = (["tv", "headphones", "rivalTv", "beans", "printer", "plainTv"] as const).map(
  (key) => PRODUCTS[key].barcode,
);

interface DemoSettings extends SeedOptions {
  databaseNames: string[];
}

/** The demo retailer in one data folder. This class seeds it, and serves the /demo routes. */
export class Demo {
  readonly mailbox = new DemoMailbox();
  readonly #folder: DataFolder;
  readonly #settings: DemoSettings;
  readonly #notice: (line: string) => void;
  #seeded: Seeded | undefined;
  #bank: DemoBank | undefined;
  #memberCodes: (() => Promise<string[]>) | undefined;

  static async in(folder: DataFolder, settings: DemoSettings, notice: (line: string) => void): Promise<Demo> {
    await rm(folder.path(DEMO_FILE), { force: true });
    return new Demo(folder, settings, notice);
  }

  private constructor(folder: DataFolder, settings: DemoSettings, notice: (line: string) => void) {
    this.#folder = folder;
    this.#settings = settings;
    this.#notice = notice;
  }

  /** Seeding writes to four databases, so it is not atomic. If it was interrupted, this drops them to start again. */
  async discardHalfSeeded(embeddedUrl: string): Promise<void> {
    if (!this.#has(SEEDING_FILE) || this.#has(SEEDED_FILE)) return;
    for (const name of this.#settings.databaseNames) await dropDatabase(embeddedUrl, name);
  }

  openBank(origin: string, clock: Clock): DemoBank {
    this.#bank = new DemoBank(this.#folder, origin, clock);
    return this.#bank;
  }

  /** The servers of others that the demo plays itself, for `Outbound`. */
  standIns(origin: string): Map<string, string> {
    return new Map([[BRAND_SUBGRAPH.url, origin + BRAND_SUBGRAPH.path]]);
  }

  /**
   * Adds the routes of the bank, the mailbox, the dialler simulator and Lumora's subgraph, and the routes that let the
   * pages list the demo users and sign in as one of them.
   */
  serve(app: FastifyInstance, subgraphs: Subgraphs, clock: Clock): void {
    this.#bank?.serve(app);
    this.mailbox.serve(app);
    serveBrandSubgraph(app);
    serveDiallerSimulator(app, subgraphs.privacy, clock, () => this.#seeded?.diallerKey);
    app.get("/demo/cast", (_, reply) =>
      this.#seeded
        ? {
            cast: DEMO_USERS,
            stores: this.#seeded.stores,
            products: BARCODES,
            shelf: SHELF,
            keys: this.#seeded.keys,
            bankAccount: this.#bank && SHOPPERS_ACCOUNT,
          }
        : reply.code(503).send(),
    );
    app.post("/demo/member-codes", () => this.#memberCodes?.() ?? []);
    app.post("/demo/tokens", async (request, reply) => {
      const body = z.object({ member: demoUserKey }).safeParse(request.body);
      if (!body.success || !this.#seeded) return reply.code(400).send({ message: "Name one of the demo's users." });
      return { token: await tokenFor(subgraphs, this.#seeded.cast[body.data.member]) };
    });
  }

  /** Seeds on the first start, and writes demo.json with new tokens on every start. */
  async prepare(url: string, server: DemoServer): Promise<void> {
    const seeded = this.#has(SEEDED_FILE)
      ? seededSchema.parse(JSON.parse(await readFile(this.#folder.path(SEEDED_FILE), "utf8")))
      : await this.#seed(server);
    const { stores, cast, club } = seeded;
    await this.#bank?.openAccounts(server);

    const tokens: Record<string, string> = {};
    for (const [member, identity] of Object.entries(cast)) tokens[member] = await tokenFor(server.subgraphs, identity);
    const grants = { partner: cast.partner.id, subcontractor: cast.subcontractor.id };
    this.#seeded = seeded;
    this.#memberCodes = () => issueCodesForAlice(server, seeded);
    await writePrivately(
      this.#folder.path(DEMO_FILE),
      JSON.stringify({ url, stores, products: BARCODES, tokens, grants, club }, null, 2),
    );
  }

  async #seed(server: DemoServer): Promise<Seeded> {
    if ((await ask(server.subgraphs.identity, SetupCode, {})).setupCode === null) {
      throw new OperatorError(
        "These databases hold a retailer that is not this folder's demo. Give the demo its own --data.",
      );
    }
    this.#notice("Seeding the demo…");
    await writePrivately(this.#folder.path(SEEDING_FILE), "");
    const seeded = await seed(server, this.#settings);
    await writePrivately(this.#folder.path(SEEDED_FILE), JSON.stringify(seeded));
    await rm(this.#folder.path(SEEDING_FILE));
    return seeded;
  }

  #has(file: string): boolean {
    return existsSync(this.#folder.path(file));
  }
}
