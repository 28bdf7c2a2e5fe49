// Compares a shopper's vouched details with the copies of suppliers' records, and stores the links. The work queue is
// the `Seeker` table: see profile/consent/matching.ts.
import { setTimeout as sleep } from "node:timers/promises";
import { explain, observe, priorModel, verdictOn } from "../../../domain/matching/model.ts";
import { normalise } from "../../../domain/matching/normalise.ts";
import { judgeByPaper } from "../../../domain/matching/paper.ts";
import type { Evidence, Person, Verdict } from "../../../domain/matching/properties.ts";
import { StartingSegmentSet } from "../../../generated/operations/subgraphs.ts";
import type { Seeker } from "../../../generated/prisma/privacy/client.ts";
import type { DataCategory } from "../../../generated/schema/types.ts";
import { type Caller, SERVICE } from "../../../platform/access/caller.ts";
import { after, DAY, SECOND } from "../../../platform/runtime/clock.ts";
import { ask } from "../../../platform/transport/ask.ts";
import { Gate } from "../gate/gate.ts";
import { standardPermissions } from "../gate/standard-permissions.ts";
import { consentsToMatching, removeLinks } from "../profile/consent/matching.ts";
import { detailsOf } from "../profile/details/details.ts";
import type { Runtime, Transaction } from "../runtime.ts";
import { registrationsOf } from "./links.ts";
import { blockingKeys, candidatesFor, frequenciesOf, openRecord } from "./records.ts";
import { matchingSettings } from "./settings.ts";

const RESERVED_FOR = 10 * SECOND;
/** How long a mutation waits for the shopper to be matched. */
const MAX_WAIT = 3 * SECOND;
const AT_ONCE = 4;
/** The prior probability that a supplier has a record of a given shopper. */
const KNOWN_SHARE = 0.25;
const MATCHER: Caller = { ...SERVICE, rights: ["SHOPPERS_MANAGE"] };
const COMPARED: DataCategory[] = [
  "FIRST_NAME",
  "LAST_NAME",
  "BIRTH_DATE",
  "BIRTH_CITY",
  "EMAIL",
  "USERNAME",
  "PHONE",
  "ADDRESS",
  "POSTCODE",
];

type Match = Verdict & { systemId: string; recordId: string; evidence: Evidence[] };

/** Matches all shoppers who are due, or only one of them. Only one replica works on a shopper at a time. */
export async function identifyDue(runtime: Runtime, onlyShopperId?: string, signal?: AbortSignal): Promise<void> {
  const { db, clock } = runtime;
  for (let more = true; more && !signal?.aborted; ) {
    const now = clock();
    const seekers = await db.$queryRaw<Seeker[]>`
      -- Reserves a few shoppers who are due, and whom no other replica has reserved.
      UPDATE "Seeker" SET "leasedUntil" = ${after(now, RESERVED_FOR)} WHERE "shopperId" IN (
        SELECT "shopperId" FROM "Seeker"
        WHERE "dueAt" <= ${now} AND coalesce("leasedUntil" <= ${now}, true)
          AND "shopperId" = coalesce(${onlyShopperId}, "shopperId")
        LIMIT ${AT_ONCE} FOR UPDATE SKIP LOCKED)
      RETURNING *`;
    await Promise.all(seekers.map((seeker) => identify(runtime, seeker)));
    more = seekers.length > 0;
  }
}

async function identify(runtime: Runtime, { shopperId, revision }: Seeker): Promise<void> {
  const { db, peers, clock } = runtime;
  const where = { shopperId };
  const person = await vouchedDetails(runtime, shopperId);
  const keys = blockingKeys(runtime, normalise(person));
  // The keys are stored before the search, so that a record which is copied from now on queues the shopper again.
  await db.seeker.updateMany({ where: { shopperId, revision }, data: { keys } });
  const matches = await findMatches(runtime, person, keys);
  const hasConsent = await db.$transaction(async (tx) => {
    if (!(await consentsToMatching(tx, runtime.vault, shopperId))) {
      await removeLinks(tx, shopperId);
      return false;
    }
    await saveLinks(tx, shopperId, matches, clock());
    return true;
  });
  const dates = (await registrationsOf(runtime, shopperId)).map(({ registeredOn }) => registeredOn);
  await ask(peers.store, StartingSegmentSet, { shopperId, segment: startingSegment(dates, clock()) });

  // If `revision` has changed, the shopper was queued again during this run, and stays due.
  if (hasConsent) await db.seeker.updateMany({ where: { shopperId, revision }, data: { dueAt: null } });
  else await db.seeker.deleteMany({ where: { shopperId, revision } });
  await db.seeker.updateMany({ where, data: { leasedUntil: null } });
}

/**
 * The details that may be compared. Those that the shopper only typed in are left out. Otherwise anyone could sign up
 * with a neighbour's details, and see that neighbour's registered products.
 */
async function vouchedDetails(runtime: Runtime, shopperId: string): Promise<Person> {
  const gate = new Gate(runtime, MATCHER);
  const dataRequest = {
    shopperId,
    purpose: "IDENTIFICATION",
    operation: "READ",
    permissions: standardPermissions(MATCHER, runtime.clock()),
  } as const;
  if (!(await runtime.db.$transaction((tx) => consentsToMatching(tx, runtime.vault, shopperId)))) return {};
  const vouched = (await detailsOf(runtime, [shopperId])).filter(({ vouched }) => vouched);
  const vouchedValue = async (category: DataCategory): Promise<string | null> => {
    const detail = vouched.find((each) => each.category === category);
    if (!detail) return null;
    const decision = await gate.ask(dataRequest, category);
    // A value that the wallet has blurred is not the one that was vouched for.
    return decision.allow && (decision.value ?? detail.value) === detail.value ? detail.value : null;
  };
  // The gate is asked for all categories at once, so that they share one audit record.
  const values = new Map(
    await Promise.all(COMPARED.map(async (category) => [category, await vouchedValue(category)] as const)),
  );
  // The text after the last comma is the city, if there is a house number before that comma.
  const address = values.get("ADDRESS");
  const [, street = address, city] = /^(.*\d.*),([^,]*)$/.exec(address ?? "") ?? [];
  return {
    firstName: values.get("FIRST_NAME"),
    lastName: values.get("LAST_NAME"),
    birthDate: values.get("BIRTH_DATE"),
    birthCity: values.get("BIRTH_CITY"),
    email: values.get("EMAIL"),
    username: values.get("USERNAME"),
    phone: values.get("PHONE"),
    street,
    city,
    postcode: values.get("POSTCODE"),
  };
}

async function findMatches(runtime: Runtime, person: Person, keys: readonly bigint[]): Promise<Match[]> {
  const candidates = await candidatesFor(runtime, keys);
  const { method, paper } = await matchingSettings(runtime);
  const systems = await runtime.db.identificationSystem.findMany({
    where: { id: { in: candidates.map(({ systemId }) => systemId) } },
  });
  const normal = normalise(person);
  const matches: Match[] = [];
  for (const system of systems) {
    const model = priorModel(system.records, KNOWN_SHARE);
    const frequencies = await frequenciesOf(runtime, system, normal);
    const judge = (other: Person): Verdict & { evidence: Evidence[] } => {
      if (method === "PAPER") return judgeByPaper(person, other, paper);
      const observation = observe(normal, normalise(other), model, frequencies);
      return { ...verdictOn(model, observation), evidence: explain(model, observation) };
    };
    for (const record of candidates.filter(({ systemId }) => systemId === system.id)) {
      matches.push({ systemId: system.id, recordId: record.id, ...judge(openRecord(runtime, record).values) });
    }
  }
  return matches.filter(({ decision }) => decision);
}

/**
 * Replaces the shopper's links by the new matches. A rejected link always stays. A claimed link stays while the record
 * has the same claim code, and a confirmed link while the pair is still a likely match.
 */
async function saveLinks(tx: Transaction, shopperId: string, matches: readonly Match[], now: Date): Promise<void> {
  const rows = matches.map(({ decision, ...match }) => ({
    ...match,
    state: decision === "match" ? "MATCHED" : "REVIEW",
  }));
  await tx.$executeRaw`
    -- The matches whose records still exist. The lock keeps those records until the commit.
    WITH found AS (
      SELECT given.* FROM jsonb_to_recordset(${JSON.stringify(rows)}::jsonb)
        AS given("systemId" text, "recordId" text, state "LinkState", probability float8, evidence jsonb)
      JOIN "PublicRecord" AS record ON (record."systemId", record.id) = (given."systemId", "recordId")
      FOR SHARE OF record
    ), dropped AS (
      -- Deletes the links that no longer hold.
      DELETE FROM "IdentityLink" AS link WHERE "shopperId" = ${shopperId} AND CASE state
        WHEN 'REJECTED' THEN false
        WHEN 'CLAIMED' THEN NOT EXISTS (
          SELECT FROM "PublicRecord"
          WHERE ("systemId", id, "claimHash") = (link."systemId", link."recordId", link."claimHash")
        )
        ELSE ("systemId", "recordId") NOT IN (SELECT "systemId", "recordId" FROM found) END
    )
    INSERT INTO "IdentityLink" AS link (id, "shopperId", "foundAt", "systemId", "recordId", state, probability, evidence)
    SELECT gen_random_uuid(), ${shopperId}, ${now}, * FROM found
    -- A confirmed link keeps its state, but gets the new evidence. A rejected or claimed link is left as it is.
    ON CONFLICT ("shopperId", "systemId", "recordId") DO UPDATE
    SET state = CASE link.state WHEN 'CONFIRMED' THEN link.state ELSE excluded.state END,
      probability = excluded.probability, evidence = excluded.evidence
    WHERE link.state NOT IN ('REJECTED', 'CLAIMED')`;
}

/** The segment that is used until the shopper has one of their own. "Recent" means within two years. */
function startingSegment(registeredOn: readonly string[], now: Date): string | null {
  const recent = registeredOn.filter((day) => new Date(day) > after(now, -730 * DAY)).length;
  if (recent > 0) return recent >= 3 ? "LOYAL" : "OCCASIONAL";
  return registeredOn.length > 0 ? "LAPSED" : null;
}

/**
 * Matches a shopper now, so that a change has taken effect when its mutation returns. If this fails or takes too long,
 * the shopper stays in the queue.
 */
export async function identifyNow(runtime: Runtime, shopperId: string): Promise<void> {
  // The background job may have reserved the shopper first. Then this function waits for it.
  async function isStillDue(): Promise<boolean> {
    await identifyDue(runtime, shopperId);
    return (await runtime.db.seeker.count({ where: { shopperId, dueAt: { lte: runtime.clock() } } })) > 0;
  }
  const deadline = performance.now() + MAX_WAIT;
  while ((await isStillDue().catch(() => false)) && performance.now() < deadline) await sleep(25);
}
