import { describe, expect, onTestFinished, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../../platform/runtime/clock.ts";
import { useCallCentres } from "../../support/call-centre.ts";
import { SHAPES } from "../../support/retailer.ts";

const { retailer, endpoint, callCentre } = useCallCentres({ shape: SHAPES[1], tokenMinutes: 1440 });

test("a call opens one view after another, and the phone number goes to the dialler alone", async () => {
  const centre = await callCentre();
  const shopper = await centre.customer();
  const agent = await centre.hire();
  const { salutation: SALUTATION, lastName: LAST_NAME, phone, address, postcode, paymentReference } = shopper.details;
  const leaseId = await agent.take();

  const call = await centre.lastCall();
  expect(call).toMatchObject({
    leaseId,
    data: { PHONE: phone },
    obligations: expect.arrayContaining(["DO_NOT_DISPLAY"]),
  });
  expect(JSON.stringify(endpoint.received)).not.toContain(phone);
  expect(await agent.view(leaseId)).toEqual({});
  expect(await agent.view(leaseId, ["PHONE", "LAST_NAME"])).toEqual({ PHONE: null, LAST_NAME: null });

  await retailer.anonymous.do("diallerReport", { token: call.token, connected: true });
  expect(await agent.view(leaseId)).toEqual({ SALUTATION, LAST_NAME });
  expect(await agent.view(leaseId, ["pd:PhysicalAddress"])).toEqual({ ADDRESS: null, POSTCODE: null });
  await agent.do("leaseAdvance", { leaseId, stage: "Interested" });
  expect(await agent.view(leaseId)).toEqual({ SALUTATION, LAST_NAME, AGE_RANGE: "30–44", INCOME_RANGE: null });
  await agent.do("leaseAdvance", { leaseId, stage: "Agreed" });
  expect(await agent.view(leaseId)).toEqual({
    SALUTATION,
    LAST_NAME,
    ADDRESS: address,
    POSTCODE: postcode,
    PAYMENT_REFERENCE: paymentReference,
  });
  expect(await agent.view(leaseId, ["PHONE", "IDENTIFIER"])).toEqual({ PHONE: null, IDENTIFIER: null });
  const { handling } = await agent.get(`{ leaseView(leaseId: "${leaseId}") { handling { obligations retainUntil } } }`);
  expect(handling).toEqual({
    obligations: ["PURPOSE_ONLY", "NO_ONWARD_TRANSFER", "DELETE", "CONFIRM_DELETION"],
    retainUntil: (await centre.report("deletionDueAt")).deletionDueAt,
  });

  expect(await agent.refusal("leaseEnd", { leaseId, outcome: "SALE", order: "Card 4111 1111 1111 1111" })).toBe(
    "INVALID_INPUT",
  );
  for (const _again of [1, 2]) await agent.do("leaseEnd", { leaseId, outcome: "SALE", order: "One plan" });
  expect(await agent.viewRefusal(leaseId)).toBe("VIEW_CLOSED");
  expect((await centre.report("orders { nodes { order shopper { address } } }")).orders.nodes).toEqual([
    { order: "One plan", shopper: { address } },
  ]);
  expect(await agent.refusal("leaseTake", { campaignId: centre.campaignId })).toBe("NO_CUSTOMER_LEFT");
});

test("a skipped stage, a claimed connection and a second lease are refused, and each refusal is audited", async () => {
  const centre = await callCentre();
  const [agent, colleague] = [
    await centre.hire(),
    await centre.hire(),
    await centre.customer(),
    await centre.customer(),
  ];
  const leaseId = await agent.take();

  for (const stage of ["Connected", "Agreed"])
    expect(await agent.refusal("leaseAdvance", { leaseId, stage })).toBe("STAGE_OUT_OF_ORDER");
  expect(await agent.refusal("leaseEnd", { leaseId, outcome: "SALE" })).toBe("STAGE_OUT_OF_ORDER");
  expect(await agent.refusal("diallerReport", { token: leaseId, connected: true })).toBe("CREDENTIALS_INVALID");
  expect(await agent.refusal("leaseTake", { campaignId: centre.campaignId })).toBe("LEASE_HELD");
  expect(await colleague.viewRefusal(leaseId)).toBe("NOT_FOUND");
  expect(await agent.get("{ currentLease { id stage } }")).toEqual({ id: leaseId, stage: "Dialling" });

  const { nodes } = await retailer.admin.get("{ auditRecords(first: 5) { nodes { reasons } } }");
  expect(nodes.flatMap(({ reasons }) => reasons)).toEqual([
    "NOT_FOUND",
    "LEASE_HELD",
    ...Array(3).fill("STAGE_OUT_OF_ORDER"),
  ]);
});

test("racing agents get one lease each, and never the same customer", async () => {
  const centre = await callCentre();
  const agents = await Promise.all([1, 2, 3, 4].map(() => centre.hire()));
  await Promise.all([1, 2, 3].map(() => centre.customer()));
  await Promise.all(
    [...agents, ...agents].map((agent) => agent.refusal("leaseTake", { campaignId: centre.campaignId })),
  );
  const leases = await retailer.sql("privacy", `SELECT "workerId", "shopperId" FROM "Lease" WHERE "campaignId" = $1`, [
    centre.campaignId,
  ]);
  expect(["workerId", "shopperId"].map((column) => new Set(leases.map((lease) => lease[column])).size)).toEqual([3, 3]);
  expect(leases).toHaveLength(3);
});

test("only customers of the segment who consent to this purpose and partner, and have a number, are leased", async () => {
  const centre = await callCentre();
  const other = await callCentre();
  const { campaignId, organizationId } = centre;
  await centre.customer(null);
  await centre.customer({ purpose: "OFFERS" });
  await centre.customer({ audience: { organizationId: other.organizationId } });
  await centre.customer({ audience: { trusted: true } });
  await centre.customer({ categories: ["NAME"] });
  await centre.customer({}, { phone: null });
  await other.customer({ audience: { organizationId } });
  const optedOut = await centre.customer();
  await optedOut.do("consentSet", {
    purpose: "MARKETING",
    categories: ["CONTACT"],
    audience: { campaignId },
    granted: false,
  });
  const agent = await centre.hire();
  const subcontracted = await centre.hire("AGENT", { inHouse: false });
  expect(await agent.refusal("leaseTake", { campaignId })).toBe("NO_CUSTOMER_LEFT");

  const willing = await centre.customer({ audience: { campaignId } });
  expect(await subcontracted.refusal("leaseTake", { campaignId })).toBe("NO_CUSTOMER_LEFT");
  await agent.take();
  expect((await centre.lastCall()).data.PHONE).toBe(willing.details.phone);
});

test("a withdrawal empties an open view, and do-not-call is a withdrawal", async () => {
  const centre = await callCentre();
  const shopper = await centre.customer();
  const agent = await centre.hire();
  const leaseId = await agent.call();
  await shopper.do("consentSet", { purpose: "ANY_PURPOSE", categories: ["NAME"], granted: false });
  expect(await agent.view(leaseId)).toEqual({ SALUTATION: null, LAST_NAME: null });

  await agent.do("leaseEnd", { leaseId, outcome: "DO_NOT_CALL" });
  const consents = await shopper.get(
    `{ myConsents(audience: { organizationId: "${centre.organizationId}" }) { granted } }`,
  );
  expect(new Set(consents.map(({ granted }) => granted))).toEqual(new Set([false]));
  expect((await shopper.get("{ myDisclosures { nodes { role released campaign { name } } } }")).nodes).toEqual([
    { role: "AGENT", released: ["SALUTATION", "LAST_NAME"], campaign: { name: "A plan" } },
    { role: "DIALLER", released: ["PHONE"], campaign: { name: "A plan" } },
  ]);
});

const NO_CALLS = { granted: false, purpose: "MARKETING", target: ":me :phone ?number" };
const outcomesIn = async ({ campaignId }) =>
  (await retailer.sql("privacy", `SELECT outcome FROM "Lease" WHERE "campaignId" = $1`, [campaignId])).map(
    ({ outcome }) => outcome,
  );

test.each([
  ["a withdrawal", "consentSet", { purpose: "MARKETING", categories: ["PHONE"], granted: false }],
  ["a denying rule", "walletRuleAdd", NO_CALLS],
])("%s of what the call needs cuts off the open lease", async (_, mutation, input) => {
  const centre = await callCentre();
  const shopper = await centre.customer();
  const agent = await centre.hire();
  const leaseId = await agent.call();
  await shopper.do(mutation, input);
  expect(await agent.refusal("leaseAdvance", { leaseId, stage: "Interested" })).toBe("VIEW_CLOSED");
  expect([await agent.viewRefusal(leaseId), await outcomesIn(centre)]).toEqual(["VIEW_CLOSED", ["CUT_OFF"]]);
});

describe("in the middle of a request", () => {
  const WAITING = `SELECT FROM pg_stat_activity
    WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE $1`;

  /** Holds a request up at its first statement that is like `statement`, by the lock, while `meanwhile` runs. */
  const heldUp = (request, { lock, statement }, meanwhile) =>
    retailer.connected("privacy", async (client) => {
      await client.query(`BEGIN; ${lock}`);
      const answer = request();
      await expect.poll(() => retailer.sql("privacy", WAITING, [statement])).toHaveLength(1);
      await meanwhile();
      await client.query("COMMIT");
      return answer;
    });

  const AFTER_READING_THE_LEASE = { lock: `LOCK "Assignment"`, statement: `%FROM "public"."Assignment"%` };
  const view = (agent, leaseId) => agent.viewRefusal(leaseId);
  const step = (agent, leaseId) => agent.refusal("leaseAdvance", { leaseId, stage: "Interested" });
  const erase = (shopper) => shopper.do("dataErase", { confirmation: "ERASE" });
  /** Stands in for the background job, which the lock holds up too. */
  const cutOff = (_, leaseId) =>
    retailer.sql("privacy", `UPDATE "Lease" SET "endedAt" = now(), outcome = 'CUT_OFF' WHERE id = $1`, [leaseId]);
  const refuse = (shopper) => shopper.do("consentSet", { purpose: "MARKETING", categories: ["PHONE"], granted: false });
  async function withdraw(shopper, leaseId) {
    await refuse(shopper);
    await cutOff(shopper, leaseId);
  }

  test.each([
    ["a withdrawal closes a view", withdraw, view],
    ["an erasure closes a view", erase, view],
    ["the end of the lease refuses a step", cutOff, step],
  ])("%s", async (_, change, request) => {
    const centre = await callCentre();
    const shopper = await centre.customer();
    const agent = await centre.hire();
    const leaseId = await agent.call();
    const refusal = await heldUp(
      () => request(agent, leaseId),
      AFTER_READING_THE_LEASE,
      () => change(shopper, leaseId),
    );
    expect(refusal).toBe("VIEW_CLOSED");
  });

  const BEFORE_THE_CLAIM = {
    lock: `SELECT FROM "WorkCampaign" FOR UPDATE`,
    statement: `UPDATE "public"."WorkCampaign"%`,
  };
  const AFTER_THE_DECISION = { lock: `LOCK "AuditRecord" IN SHARE MODE`, statement: `%INTO "public"."AuditRecord"%` };

  describe.each([
    ["a withdrawal", refuse],
    ["an erasure", erase],
  ])("%s", (_, change) => {
    test("closes a view that the gate has already decided on", async () => {
      const centre = await callCentre();
      const shopper = await centre.customer();
      const agent = await centre.hire();
      const leaseId = await agent.call();
      const request = () => view(agent, leaseId);
      expect(await heldUp(request, AFTER_THE_DECISION, () => change(shopper))).toBe("VIEW_CLOSED");
    });

    test.each([
      ["has been chosen", BEFORE_THE_CLAIM, []],
      ["has passed the gate", AFTER_THE_DECISION, [{ reasons: [] }, { reasons: ["VIEW_CLOSED"] }]],
    ])("keeps from the dialler a customer who %s", async (_, moment, records) => {
      const centre = await callCentre();
      const shopper = await centre.customer();
      const agent = await centre.hire();
      const take = () => agent.refusal("leaseTake", { campaignId: centre.campaignId });
      expect(await heldUp(take, moment, () => change(shopper))).toBe("NO_CUSTOMER_LEFT");
      expect(endpoint.received.filter(({ path }) => path === centre.path)).toEqual([]);
      const ofTheLease = `SELECT reasons FROM "AuditRecord"
        WHERE "campaignId" = $1 AND "leaseId" IS NOT NULL AND subject <> '' ORDER BY reasons`;
      expect(await retailer.sql("privacy", ofTheLease, [centre.campaignId])).toEqual(records);
    });
  });

  test("a withdrawal of the name empties it in a view that the gate has already decided on, also a supervisor's of an ended call", async () => {
    const centre = await callCentre();
    const agent = await centre.hire();
    const supervisor = await centre.hire("SUPERVISOR");
    for (const viewer of [agent, supervisor]) {
      const shopper = await centre.customer();
      const leaseId = await agent.call("Interested");
      const end = () => agent.do("leaseEnd", { leaseId, outcome: "CALL_BACK" });
      if (viewer === supervisor) {
        await end();
        await supervisor.do("leaseOverride", { leaseId, reason: "The customer rang back." });
      }
      const fields = await heldUp(
        () => viewer.view(leaseId, ["LAST_NAME", "AGE_RANGE"]),
        AFTER_THE_DECISION,
        () => shopper.do("consentSet", { purpose: "MARKETING", categories: ["NAME"], granted: false }),
      );
      expect(fields).toEqual({ LAST_NAME: null, AGE_RANGE: "30–44" });
      if (viewer === agent) await end();
    }
  });

  test.each(["a lease", "an override"])(
    "%s that runs out closes a view that the gate has already decided on",
    async (what) => {
      const centre = await callCentre();
      const [, agent, supervisor] = [await centre.customer(), await centre.hire(), await centre.hire("SUPERVISOR")];
      const leaseId = await agent.call();
      await supervisor.do("leaseOverride", { leaseId, reason: "The agent asked for help." });
      const request = () => view(what === "a lease" ? agent : supervisor, leaseId);
      expect(await heldUp(request, AFTER_THE_DECISION, () => retailer.advance(HOUR))).toBe("VIEW_CLOSED");
    },
  );

  test("choices that change at every ask of the gate cut the lease off", async () => {
    const centre = await callCentre();
    const shopper = await centre.customer();
    const agent = await centre.hire();
    await shopper.do("consentSet", { purpose: "MARKETING", categories: ["AGE_RANGE"], granted: false });
    await retailer.sql(
      "privacy",
      `CREATE FUNCTION renew() RETURNS trigger LANGUAGE plpgsql AS
         $$ BEGIN UPDATE "Choice" SET id = DEFAULT WHERE "shopperId" = '${shopper.id}' AND NOT granted; RETURN NULL; END $$;
       CREATE TRIGGER renew AFTER INSERT ON "AuditRecord" EXECUTE FUNCTION renew()`,
    );
    onTestFinished(() => retailer.sql("privacy", "DROP FUNCTION renew CASCADE"));
    const refusal = await agent.refusal("leaseTake", { campaignId: centre.campaignId });
    expect([refusal, await outcomesIn(centre)]).toEqual(["NO_CUSTOMER_LEFT", ["CUT_OFF"]]);
  });

  test("an erasure refuses an override, whose reason nothing could find later", async () => {
    const centre = await callCentre();
    const shopper = await centre.customer();
    const agent = await centre.hire();
    const supervisor = await centre.hire("SUPERVISOR");
    const leaseId = await agent.call();
    const override = () => supervisor.refusal("leaseOverride", { leaseId, reason: "Dr Quill rang back." });
    expect(await override()).toBeUndefined();

    const beforeWriting = {
      lock: `SELECT FROM "RateLimit" WHERE key LIKE 'overrides:%' FOR UPDATE`,
      statement: `%INSERT INTO "RateLimit"%`,
    };
    expect(await heldUp(override, beforeWriting, () => erase(shopper))).toBe("VIEW_CLOSED");
    const reasons = await retailer.sql("privacy", `SELECT reason FROM "Override" WHERE "leaseId" = $1`, [leaseId]);
    expect(reasons).toEqual([{ reason: null }]);
  });
});

test("do-not-call counts although the agent has lost the lease during the call, and only from that agent", async () => {
  const centre = await callCentre();
  const shopper = await centre.customer();
  const agent = await centre.hire();
  const colleague = await centre.hire();
  const leaseId = await agent.call();
  await centre.do("workAssign", { campaignId: centre.campaignId, grantId: agent.grantId });
  await expect.poll(() => outcomesIn(centre)).toEqual(["CUT_OFF"]);
  const consents = () =>
    shopper.get(`{ myConsents(audience: { organizationId: "${centre.organizationId}" }) { granted } }`);

  expect(await colleague.refusal("leaseEnd", { leaseId, outcome: "DO_NOT_CALL" })).toBe("NOT_FOUND");
  expect(await consents()).toContainEqual({ granted: true });
  await agent.do("leaseEnd", { leaseId, outcome: "DO_NOT_CALL" });
  expect(await consents()).not.toContainEqual({ granted: true });
});

test("a subcontractor's lease is cut off, without a step of theirs, when the yes no longer covers subcontractors", async () => {
  const centre = await callCentre();
  const shopper = await centre.customer({ subcontractors: true });
  await (await centre.hire("AGENT", { inHouse: false })).take();
  const audience = { organizationId: centre.organizationId };
  await shopper.do("consentSet", { purpose: "TELEMARKETING", categories: ["PERSONAL_DATA"], audience, granted: true });
  await expect.poll(() => outcomesIn(centre)).toEqual(["CUT_OFF"]);
});

test("a customer with a denying rule is not leased, except outside the rule's hours", async () => {
  const centre = await callCentre();
  const never = await centre.customer();
  const notNow = await centre.customer();
  const agent = await centre.hire();
  const [from, until] = [-HOUR, HOUR / 2].map((by) =>
    new Date(Number(retailer.clock()) + by).toISOString().slice(11, 16),
  );
  const during = { weekdays: [1, 2, 3, 4, 5, 6, 7], from, until, timeZone: "UTC" };
  await never.do("walletRuleAdd", NO_CALLS);
  await notNow.do("walletRuleAdd", { ...NO_CALLS, during });
  expect(await agent.refusal("leaseTake", { campaignId: centre.campaignId })).toBe("NO_CUSTOMER_LEFT");
  expect(await outcomesIn(centre)).toEqual([]);

  retailer.advance(HOUR);
  await agent.take();
  expect((await centre.lastCall()).data.PHONE).toBe(notNow.details.phone);
});

test("an agent sees only assigned campaigns, and loses the view with the assignment", async () => {
  const centre = await callCentre();
  const other = await callCentre();
  const [agent] = [await centre.hire(), await centre.customer()];
  expect((await agent.get("{ workCampaigns { nodes { id } } }")).nodes).toEqual([{ id: centre.campaignId }]);
  expect(await agent.refusal("leaseTake", { campaignId: other.campaignId })).toBe("NOT_FOUND");
  expect(
    await other.refusal("workAssign", { campaignId: other.campaignId, grantId: agent.grantId, role: "AGENT" }),
  ).toBe("NOT_FOUND");
  expect(
    await centre.refusal("workAssign", { campaignId: centre.campaignId, grantId: agent.grantId, role: "DIALLER" }),
  ).toBe("INVALID_INPUT");

  const leaseId = await agent.call();
  await centre.do("workAssign", { campaignId: centre.campaignId, grantId: agent.grantId });
  expect(await agent.viewRefusal(leaseId)).toBe("NOT_FOUND");
});

test("other software needs an agreement that allows it", async () => {
  const centre = await callCentre({ terms: { otherSoftware: false } });
  const [agent] = [await centre.hire(), await centre.customer()];
  for (const headers of [{}, { "aislewise-app": "agent", "sec-fetch-site": "cross-site" }]) {
    agent.headers = headers;
    expect(await agent.refusal("leaseTake", { campaignId: centre.campaignId })).toBe("SOFTWARE_NOT_ALLOWED");
  }
  agent.headers = { "aislewise-app": "agent", "sec-fetch-site": "same-origin" };
  expect(await agent.refusal("leaseTake", { campaignId: centre.campaignId })).toBeUndefined();
});

test("a dialler that is down frees the agent, and the agreement's rate holds", async () => {
  const centre = await callCentre({ terms: { leasesPerHour: 2 } });
  const [agent] = await Promise.all([centre.hire(), centre.customer(), centre.customer(), centre.customer()]);
  const { campaignId, path } = centre;
  endpoint.routes[path] = (_, response) => response.writeHead(503).end();
  expect(await agent.refusal("leaseTake", { campaignId })).toBe("DIALLER_UNAVAILABLE");
  delete endpoint.routes[path];

  await agent.take();
  await retailer.anonymous.do("diallerReport", { token: (await centre.lastCall()).token, connected: false });
  expect(await agent.refusal("leaseTake", { campaignId })).toBe("RATE_LIMITED");
  expect(await agent.get("{ currentLease { id } }")).toBeNull();
});

test("work without a dialler has its own stages, and a partner's own role gets the views of the one that it maps onto", async () => {
  const stages = [{ name: "Label", views: [{ role: "AGENT", data: ["POSTAL_ADDRESS"] }] }];
  const centre = await callCentre({ stages });
  await centre.do("termSave", { kind: "ROLE", id: "packer", broader: "AGENT" });
  const agent = await centre.hire("packer");
  const { details } = await centre.customer();
  expect(await agent.view(await agent.take())).toEqual({ ADDRESS: details.address, POSTCODE: details.postcode });
  expect(endpoint.received.filter(({ path }) => path === centre.path)).toEqual([]);

  for (const data of [["CONTACT"], ["EMAIL"], ["IDENTIFIER"]]) {
    const input = {
      agreementId: centre.agreementId,
      name: "Wider",
      stages: [{ name: "All", views: [{ role: "AGENT", data }] }],
    };
    expect(await retailer.admin.refusal("workCampaignCreate", input)).toBe("INVALID_INPUT");
  }
});

test("an override needs a supervisor and a reason, raises an alert, and is brief; a lease expires too", async () => {
  const centre = await callCentre({ leaseMinutes: 4 });
  const agent = await centre.hire();
  const supervisor = await centre.hire("SUPERVISOR");
  const { details } = await centre.customer();
  const leaseId = await agent.call();
  const reason = "The customer rang back to complain.";
  expect(await agent.refusal("leaseOverride", { leaseId, reason })).toBe("NOT_FOUND");
  expect(await supervisor.refusal("leaseOverride", { leaseId, reason: "why" })).toBe("INVALID_INPUT");
  expect(await supervisor.refusal("leaseOverride", { leaseId, reason: "Card 4111 1111 1111 1111" })).toBe(
    "INVALID_INPUT",
  );
  expect([await supervisor.viewRefusal(leaseId), await centre.alerts()]).toEqual(["NOT_FOUND", []]);

  await supervisor.do("leaseOverride", { leaseId, reason });
  expect(await supervisor.view(leaseId, ["ADDRESS", "PHONE", "EMAIL"])).toEqual({
    ADDRESS: details.address,
    PHONE: null,
    EMAIL: null,
  });
  expect(await centre.alerts()).toMatchObject([{ kind: "OVERRIDE", reason }]);

  retailer.advance(5 * MINUTE);
  expect([await agent.viewRefusal(leaseId), await supervisor.viewRefusal(leaseId)]).toEqual([
    "VIEW_CLOSED",
    "VIEW_CLOSED",
  ]);
  const outcomes = () =>
    supervisor.get(`{ supervisedLeases(campaignId: "${centre.campaignId}") { nodes { outcome } } }`);
  await expect.poll(outcomes).toEqual({ nodes: [{ outcome: "EXPIRED" }] });
});

test("ending the agreement closes the views, and a partner that does not confirm deletion is flagged", async () => {
  const centre = await callCentre({ terms: { retentionDays: 0 } });
  const [agent] = [await centre.hire(), await centre.customer()];
  const { campaignId, agreementId } = centre;
  const leaseId = await agent.call();
  expect(await centre.refusal("workDeletionConfirm", { campaignId })).toBe("STATE_CONFLICT");

  await retailer.admin.do("serviceAgreementEnd", { agreementId });
  expect(await agent.viewRefusal(leaseId)).toBe("VIEW_CLOSED");
  await expect.poll(centre.alerts).toMatchObject([{ kind: "DELETION_OVERDUE" }]);
  expect(await centre.report("deletionOverdue")).toEqual({ deletionOverdue: true });
  await centre.do("workDeletionConfirm", { campaignId });
  expect(await centre.report("deletionOverdue")).toEqual({ deletionOverdue: false });
});

test("a customer who did not answer is tried again hours later", async () => {
  const centre = await callCentre();
  const [agent] = [await centre.hire(), await centre.customer()];
  await agent.do("leaseEnd", { leaseId: await agent.take(), outcome: "NO_ANSWER" });
  expect(await agent.refusal("leaseTake", { campaignId: centre.campaignId })).toBe("NO_CUSTOMER_LEFT");
  retailer.advance(DAY / 6);
  expect(await agent.refusal("leaseTake", { campaignId: centre.campaignId })).toBeUndefined();
});
