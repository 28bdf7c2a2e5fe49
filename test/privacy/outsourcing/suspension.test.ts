import { expect, test } from "vitest";
import { POLICY, useCallCentres } from "../../support/call-centre.ts";

const { retailer, callCentre } = useCallCentres();
const policyWith = (change) => ({ document: JSON.stringify({ statements: [{ ...POLICY.statements[0], ...change }] }) });
const PUBLIC = { recipients: ["public"], retention: "indefinitely" };

const agreementOf = async (centre) =>
  (await centre.get("{ serviceAgreements { nodes { state suspended conflicts } } }")).nodes[0];
const outcomesIn = async ({ campaignId }) =>
  (await retailer.sql("privacy", `SELECT outcome FROM "Lease" WHERE "campaignId" = $1`, [campaignId])).map(
    ({ outcome }) => outcome,
  );
const alertsOn = async ({ agreementId }) =>
  (await retailer.admin.get("{ alerts(open: true) { nodes { kind message agreement { id } } } }")).nodes.filter(
    ({ agreement }) => agreement?.id === agreementId,
  );

test.each([
  ["no longer meets the preferences", PUBLIC, "public"],
  ["no longer declares the data", { data: ["NAME"] }, "PHONE"],
])("a policy that %s stops the calls and alerts the retailer, until it is restored", async (_, change, reason) => {
  const centre = await callCentre();
  const other = await callCentre();
  const [agent] = [await centre.hire(), await centre.customer(), await centre.customer()];
  const { campaignId } = centre;
  const leaseId = await agent.call();

  await centre.do("privacyPolicySet", policyWith(change));
  expect(await agent.viewRefusal(leaseId)).toBe("POLICY_CONFLICT");
  expect(await agent.refusal("leaseTake", { campaignId })).toBe("POLICY_CONFLICT");
  expect(await outcomesIn(centre)).toEqual(["CUT_OFF"]);
  expect(await agreementOf(centre)).toEqual({
    state: "SIGNED",
    suspended: true,
    conflicts: expect.arrayContaining([expect.stringContaining(reason)]),
  });
  expect([(await agreementOf(other)).suspended, await alertsOn(other)]).toEqual([false, []]);

  await centre.do("privacyPolicySet", policyWith({}));
  expect(await agreementOf(centre)).toEqual({ state: "SIGNED", suspended: false, conflicts: [] });
  expect(await agent.refusal("leaseTake", { campaignId })).toBeUndefined();
  expect(await alertsOn(centre)).toMatchObject([
    { kind: "AGREEMENT_SUSPENDED", message: expect.stringContaining(reason) },
  ]);
});

test("stricter preferences suspend each agreement that they break, with an alert for each", async () => {
  const centres = [await callCentre(), await callCentre()];
  const document = await retailer.admin.get("{ privacyPreferences }");
  await retailer.admin.do("privacyPreferencesSet", {
    document: JSON.stringify({ allow: [{ purposes: ["RESEARCH"] }] }),
  });
  for (const centre of centres)
    expect([(await agreementOf(centre)).suspended, (await alertsOn(centre)).length]).toEqual([true, 1]);
  await retailer.admin.do("privacyPreferencesSet", { document });
  expect((await agreementOf(centres[0])).suspended).toBe(false);
});

test("an agreement that was broken before an upgrade is suspended at the start", async () => {
  const centre = await callCentre();
  await retailer.sql("privacy", `UPDATE "Standing" SET document = $1 WHERE "organizationId" = $2`, [
    policyWith(PUBLIC).document,
    centre.organizationId,
  ]);
  await retailer.restart();
  expect([(await agreementOf(centre)).suspended, (await alertsOn(centre)).length]).toEqual([true, 1]);
});
