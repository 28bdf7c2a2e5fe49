import type pg from "pg";
import { OperatorError } from "../errors/operator-error.ts";
import { type KeyRing, keyRing } from "./keys.ts";
import { Sealer } from "./seal.ts";

const BATCH_SIZE = 1000;

/** In a list of encryption keys, this word stands for the key that is derived from the installation's secret. */
export const FROM_THE_SECRET = "secret";

/** A column of sealed values. `context` is the SQL expression for the context that each value is bound to. */
export type SealedColumn = readonly [table: string, column: string, context: string];

/** A subgraph's `Prisma.TypeMap["model"]`. */
type PrismaModels = Record<string, { fields: object }>;

/** `Table.column` for every column whose name begins with `sealed`. */
type SealedColumnName<Models extends PrismaModels> = {
  [Table in keyof Models & string]: `${Table}.${keyof Models[Table]["fields"] & `sealed${string}`}`;
}[keyof Models & string];

/**
 * Lists a subgraph's sealed columns, given the SQL for the context of each. The type checker fails if a column is
 * missing, as its values would become unreadable once an old key is removed. Null marks a column that the vault does
 * not seal.
 */
export function sealedColumns<Models extends PrismaModels>(
  contexts: Record<SealedColumnName<Models>, string | null>,
): SealedColumn[] {
  return Object.entries<string | null>(contexts).flatMap(([name, context]) => {
    const [table = "", column = ""] = name.split(".");
    return context === null ? [] : [[table, column, context] as const];
  });
}

/**
 * Encrypts personal details and private keys at rest. Each sealed value starts with the id of its key, so a new key can
 * be introduced while older values stay readable. Equal values give equal sealed texts only within one context, such as
 * one shopper.
 */
export class Vault {
  readonly #sealers: Map<string, Sealer>;
  readonly #current: [id: string, sealer: Sealer];

  /** The first key encrypts. Every key can decrypt, always including the key that is derived from the secret. */
  constructor(keys: KeyRing, encryptionKeys: readonly string[] = []) {
    const sealerWithId = (ring: KeyRing): [string, Sealer] => [
      ring("vault/id").export().toString("hex").slice(0, 8),
      new Sealer(ring, "vault"),
    ];
    const configured = encryptionKeys.map((key) => sealerWithId(key === FROM_THE_SECRET ? keys : keyRing(key)));
    this.#current = configured[0] ?? sealerWithId(keys);
    this.#sealers = new Map([...configured, sealerWithId(keys)]);
  }

  seal(value: string, context: string): string {
    const [id, sealer] = this.#current;
    return `${id}.${sealer.seal(value, context)}`;
  }

  open(sealed: string, context: string): string {
    const [id = "", text = ""] = sealed.split(".");
    const value = this.#sealers.get(id)?.open(text, context);
    if (typeof value === "string") return value;
    throw new OperatorError(
      `The data was encrypted under a key (${id}) that this process lacks. Check the secret and AISLEWISE_ENCRYPTION_KEYS.`,
    );
  }

  /**
   * Re-encrypts with the current key every value that another key encrypted. It is safe to interrupt, and safe to run
   * while other processes write.
   */
  async reencrypt(pool: pg.Pool, columns: readonly SealedColumn[]): Promise<void> {
    for (const [table, column, context] of columns) {
      for (let more = true; more; ) {
        const { rows } = await pool.query<{ place: string; sealed: string; context: string }>(
          `SELECT ctid::text AS place, "${column}" AS sealed, ${context} AS context
           FROM "${table}" WHERE "${column}" NOT LIKE $1 LIMIT ${BATCH_SIZE}`,
          [`${this.#current[0]}.%`],
        );
        const renewed = rows.map((row) => ({
          ...row,
          renewed: this.seal(this.open(row.sealed, row.context), row.context),
        }));
        await pool.query(
          `UPDATE "${table}" AS stored SET "${column}" = batch.renewed
           FROM jsonb_to_recordset($1::jsonb) AS batch(place tid, sealed text, renewed text)
           -- Skips a row that has changed since it was read. The next batch finds it again if it still has an old key.
           WHERE stored.ctid = batch.place AND stored."${column}" = batch.sealed`,
          [JSON.stringify(renewed)],
        );
        more = rows.length > 0;
      }
    }
  }
}
