import { expect, test } from "vitest";
import { useCallCentres } from "../../support/call-centre.ts";

const { retailer, callCentre } = useCallCentres();
const times = (count, make) => Promise.all(Array.from({ length: count }, make));

test("over 100 calls with 20 sales, exactly 20 addresses are released, and the reconciliation says so", async () => {
  const centre = await callCentre();
  const agents = [await centre.hire(), await centre.hire()];
  const customers = await times(100, () => centre.customer());
  const addresses = new Set();
  for (let call = 0; call < 100; call++) {
    const agent = agents[call % 2];
    const buys = call % 5 === 0;
    const leaseId = await agent.call(...(buys ? ["Interested", "Agreed"] : call % 3 === 0 ? ["Interested"] : []));
    addresses.add((await agent.view(leaseId, ["ADDRESS"])).ADDRESS);
    await agent.do("leaseEnd", { leaseId, outcome: buys ? "SALE" : "DECLINED" });
  }

  expect(customers.filter(({ details }) => addresses.has(details.address))).toHaveLength(20);
  const { reconciliation, orders } = await centre.report(
    "reconciliation { calls sales sensitiveWithoutSale releases { category calls } } orders { nodes { id } }",
  );
  expect(reconciliation).toMatchObject({ calls: 100, sales: 20, sensitiveWithoutSale: 0 });
  expect(Object.fromEntries(reconciliation.releases.map(({ category, calls }) => [category, calls]))).toMatchObject({
    PHONE: 100,
    LAST_NAME: 100,
    ADDRESS: 20,
    PAYMENT_REFERENCE: 20,
    INCOME_RANGE: 0,
  });
  expect(orders.nodes).toHaveLength(20);
  for (const side of [retailer.admin, centre]) {
    const { workers } = await side.get(
      `{ workCampaign(id: "${centre.campaignId}") { workers { calls confirmations } } }`,
    );
    expect(workers).toEqual(Array(2).fill({ calls: 50, confirmations: 10 }));
  }
  expect(await centre.alerts()).toEqual([]);
});

test("sensitive views without a sale raise an alert and suspend the agent, until the retailer reinstates them", async () => {
  const centre = await callCentre({ maxUnsoldViews: 1 });
  const [agent] = [await centre.hire(), await times(3, () => centre.customer())];
  const pry = async () =>
    agent.do("leaseEnd", { leaseId: await agent.call("Interested", "Agreed"), outcome: "DECLINED" });
  await pry();
  expect(await centre.alerts()).toEqual([]);
  await pry();
  const [alert] = await centre.alerts();
  expect(alert).toMatchObject({ kind: "VIEWS_WITHOUT_SALE", workerSuspended: true });
  expect(await agent.refusal("leaseTake", { campaignId: centre.campaignId })).toBe("AGENT_SUSPENDED");

  await retailer.admin.do("workerSuspend", { workerId: alert.workerId, suspended: false });
  await retailer.admin.do("alertClose", { alertId: alert.id });
  await pry();
  expect(await centre.alerts()).toEqual([]);
  expect(await centre.report("reconciliation { sensitiveWithoutSale }")).toEqual({
    reconciliation: { sensitiveWithoutSale: 3 },
  });
});

test.each([
  [true, "AGENT_SUSPENDED"],
  [false, undefined],
])("too high a rate raises an alert (suspends: %s)", async (suspends, refusal) => {
  const centre = await callCentre({ maxLeasesPerHour: 2, suspends });
  const [agent] = [await centre.hire(), await times(3, () => centre.customer())];
  for (const _call of [1, 2]) await agent.do("leaseEnd", { leaseId: await agent.take(), outcome: "DECLINED" });
  expect(await centre.alerts()).toEqual([]);
  expect(await agent.refusal("leaseTake", { campaignId: centre.campaignId })).toBe(refusal);
  expect(await centre.alerts()).toMatchObject([{ kind: "RATE_TOO_HIGH", workerSuspended: suspends }]);
});
