import { randomBytes } from "node:crypto";
import { inject } from "vitest";
import { keyRing } from "../../platform/crypto/keys.ts";
import { provisionDatabase } from "../../platform/database/provision.ts";

/** The URL of a new, empty database. */
export function emptyDatabase() {
  return provisionDatabase(inject("postgresUrl"), `test_${randomBytes(6).toString("hex")}`, keyRing("test"));
}
