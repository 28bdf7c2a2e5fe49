// Links a shopper's bank account. The phone encrypts the details for the bank, and Aislewise only passes them on.

import { randomUUID } from "node:crypto";
import { z } from "zod";
import { DECLINES } from "../../../../domain/payments/protocol.ts";
import type { BankEnrolInput } from "../../../../generated/schema/store.ts";
import type { Caller } from "../../../../platform/access/caller.ts";
import { type Rate, spendRateLimit } from "../../../../platform/database/rate-limit.ts";
import { Refusal } from "../../../../platform/errors/refusal.ts";
import { parseInput } from "../../../../platform/input/parse.ts";
import type { Runtime } from "../../runtime.ts";
import { askBankOrRefuse } from "./bank.ts";
import { compactJwe } from "./pay.ts";

const ENROLMENT_RATE_LIMIT: Rate = { what: "attempts to link a bank account", count: 10, minutes: 60 };

/** The key with which phones encrypt for the bank, as JSON. */
export async function fetchBankEncryptionKey(runtime: Runtime): Promise<string> {
  const { encryptionKey } = await askBankOrRefuse(runtime, { action: "key", id: randomUUID() });
  return JSON.stringify(encryptionKey);
}

export async function enrolWithBank(runtime: Runtime, shopper: Caller, input: BankEnrolInput): Promise<void> {
  const { envelope } = parseInput(z.object({ envelope: compactJwe }), input);
  await spendRateLimit(runtime.db, ENROLMENT_RATE_LIMIT, shopper.id, runtime.clock());
  const { declined } = await askBankOrRefuse(runtime, { action: "enrol", id: randomUUID(), envelope });
  if (declined) throw new Refusal("CREDENTIALS_INVALID", DECLINES[declined]);
}
