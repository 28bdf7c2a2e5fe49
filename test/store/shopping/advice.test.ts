import { expect, test } from "vitest";
import { PRODUCTS } from "../../../demo/catalogue.ts";
import { MINUTE, SECOND } from "../../../platform/runtime/clock.ts";
import { useRetailer } from "../../support/retailer.ts";
import { basket } from "../../support/shopper.ts";

const retailer = useRetailer();
const REQUEST = "id state place expectedAt adviser { name }";

/** A store of its own, with these staff on duty for these departments. */
async function floor(departmentsOf) {
  const { id: storeId } = await retailer.newStore();
  const staff = {};
  for (const [name, departments] of Object.entries(departmentsOf)) {
    staff[name] = await retailer.account("STAFF", { name, storeId });
    await staff[name].do("dutySet", { onDuty: true, departments });
  }
  async function ask(barcode = retailer.products.tv, known) {
    const shopper = known ?? (await retailer.visitor({ store: storeId }));
    const { request } = await shopper.do("adviceAsk", { visitId: shopper.visitId, barcode }, `request { ${REQUEST} }`);
    const now = async () =>
      (await shopper.get(`{ myVisits(first: 1) { nodes { adviceRequests { ${REQUEST} rating } } } }`)).nodes[0]
        .adviceRequests[0];
    return { shopper, request, input: { requestId: request.id }, now };
  }
  return { storeId, ask, ...staff };
}

async function serve(adviser, { input }) {
  for (const step of ["adviceAccept", "adviceArrive", "adviceComplete"]) await adviser.do(step, input);
}

const minutesUntil = ({ expectedAt }) => Math.round((Date.parse(expectedAt) - retailer.clock()) / MINUTE);

test("a request reaches the staff, and each step of theirs reaches the shopper", async () => {
  const { ask, Joe, storeId } = await floor({ Joe: [] });
  const shopper = await retailer.visitor({ store: storeId });
  const phone = shopper.subscribe(
    `subscription { adviceResponses(visitId: "${shopper.visitId}") { request { ${REQUEST} } } }`,
  );
  const asked = await ask(retailer.products.tv, shopper);
  const heard = (state) =>
    expect.poll(() => phone.events.at(-1)?.request).toMatchObject({ state, adviser: { name: "Joe" } });
  await heard("ASSIGNED");
  expect(await shopper.refusal("adviceRate", { ...asked.input, rating: 5 })).toBe("STATE_CONFLICT");
  expect(await Joe.refusal("adviceComplete", asked.input)).toBe("STATE_CONFLICT");

  for (const [step, state] of Object.entries({
    adviceAccept: "ACCEPTED",
    adviceArrive: "ARRIVED",
    adviceComplete: "COMPLETED",
  })) {
    await Joe.do(step, asked.input);
    await heard(state);
  }
  expect(await shopper.refusal("adviceRate", { ...asked.input, rating: 6 })).toBe("INVALID_INPUT");
  await shopper.do("adviceRate", { ...asked.input, rating: 4 });
  expect((await asked.now()).rating).toBe(4);
  await shopper.leave();
  expect(await phone.ended()).toBe("complete");
});

test("staff hear of their own store's requests only", async () => {
  const here = await floor({ Joe: [] });
  const there = await floor({ Kim: [] });
  const feed = here.Joe.subscribe("subscription { adviceRequests { request { id } } }");
  const own = [];
  await expect
    .poll(async () => {
      const foreign = await there.ask();
      own.push((await here.ask()).request.id);
      expect(await here.Joe.refusal("adviceAccept", foreign.input)).toBe("NOT_FOUND");
      return feed.events.length;
    })
    .toBeGreaterThan(0);
  expect(feed.events.filter(({ request }) => !own.includes(request.id))).toEqual([]);
  expect((await here.Joe.get("{ adviceQueue { id } }")).map(({ id }) => id)).toEqual(own);
});

test("two staff members racing for one request get it once", async () => {
  const { ask, Joe, Maya } = await floor({ Joe: [], Maya: [] });
  for (let round = 0; round < 5; round++) {
    const asked = await ask();
    const outcomes = await Promise.all([Joe, Maya].map((adviser) => adviser.refusal("adviceAccept", asked.input)));
    expect(outcomes.toSorted()).toEqual(["REQUEST_TAKEN", undefined]);
    const [winner, name] = outcomes[0] ? [Maya, "Maya"] : [Joe, "Joe"];
    expect((await asked.now()).adviser).toEqual({ name });
    await serve(winner, asked);
  }
});

test("the briefing is for the one who accepted, through the gate, and only until completion", async () => {
  const { staff: joe, staff2: maya, shopper: alice, admin } = retailer;
  await joe.do("dutySet", { onDuty: true });
  await alice.checkIn(retailer.stores.west);
  const requestId = (
    await alice.do("adviceAsk", { visitId: alice.visitId, barcode: retailer.products.tv }, "request { id }")
  ).request.id;
  const query = `{ briefing(requestId: "${requestId}") { firstName preferredBrands relatedPurchases { product { name } } crossSell { name } upSell { name } } }`;
  const audited = async () =>
    (await admin.get("{ auditRecords { nodes { purpose released } } }")).nodes.filter(
      ({ purpose }) => purpose === "ADVICE",
    );
  expect(await joe.errorCode(query)).toBe("FORBIDDEN");

  await joe.do("adviceAccept", { requestId });
  const elsewhere = await retailer.account("STAFF", { name: "Kim", storeId: retailer.stores.east });
  for (const other of [maya, elsewhere, admin, alice]) expect(await other.errorCode(query)).toBe("FORBIDDEN");
  const refusals = Array(5).fill({ purpose: "ADVICE", released: [] });
  expect(await audited()).toEqual(refusals);

  const briefing = await joe.get(query);
  const names = (...keys) => keys.map((key) => ({ name: PRODUCTS[key].name }));
  expect(briefing).toMatchObject({
    firstName: "Alice",
    preferredBrands: ["Brewhaven", "Lumora", "Holdfast"],
    crossSell: names("wallMount", "soundbar", "hdmiCable", "surgeProtector"),
    upSell: names("largeTv", "largeRivalTv", "cinemaTv"),
  });
  expect(briefing.relatedPurchases.map(({ product }) => product)).toEqual(
    names("console", "controller", "hdmiCable", "soundbar", "printer"),
  );
  expect(await audited()).toEqual([
    { purpose: "ADVICE", released: ["FIRST_NAME", "BRAND_PREFERENCES", "PURCHASE_HISTORY"] },
    ...refusals,
  ]);

  await alice.do("consentSet", { purpose: "ADVICE", categories: ["FIRST_NAME", "PURCHASE_HISTORY"], granted: false });
  expect(await joe.get(query)).toEqual({ ...briefing, firstName: null, relatedPurchases: null });
  await serve(joe, { input: { requestId } });
  expect(await joe.errorCode(query)).toBe("FORBIDDEN");
});

test("a request goes to the product's department, and to someone else once they decline", async () => {
  const { ask, Kim } = await floor({ Joe: ["home"], Maya: [], Kim: ["electronics/televisions"] });
  const asked = await ask();
  expect(asked.request.adviser).toEqual({ name: "Kim" });
  await Kim.do("adviceDecline", asked.input);
  expect((await asked.now()).adviser).toEqual({ name: "Maya" });
  expect(await Kim.refusal("adviceDecline", asked.input)).toBe("REQUEST_TAKEN");
});

test("places and estimates follow the queue, and a shopper who cancels or leaves gives up theirs", async () => {
  const { ask, Joe } = await floor({ Joe: [] });
  const first = await ask();
  const second = await ask();
  const third = await ask();
  const fourth = await ask();
  const standing = async ({ now }) => [(await now()).place, minutesUntil(await now())];
  expect(await Promise.all([first, second, third, fourth].map(standing))).toEqual([
    [null, 1],
    [1, 6],
    [2, 11],
    [3, 16],
  ]);
  expect((await ask(retailer.products.printer, second.shopper)).request.id).toBe(second.request.id);

  expect(await third.shopper.refusal("adviceCancel", second.input)).toBe("NOT_FOUND");
  await second.shopper.do("adviceCancel", second.input);
  await third.shopper.leave();
  expect([(await third.now()).state, await standing(fourth)]).toEqual(["CANCELLED", [1, 6]]);
  await serve(Joe, first);
  expect((await fourth.now()).state).toBe("ASSIGNED");
});

test("with nobody on duty the shopper is told so, on asking or later", async () => {
  const { ask, Joe } = await floor({ Joe: [] });
  const asked = await ask();
  await Joe.do("dutySet", { onDuty: false });
  expect((await asked.now()).state).toBe("UNSERVED");
  expect(
    await asked.shopper.refusal("adviceAsk", { visitId: asked.shopper.visitId, barcode: retailer.products.tv }),
  ).toBe("NOBODY_ON_DUTY");
});

test("a valuable customer passes someone who has just asked, but not someone who has waited", async () => {
  const { ask, Joe, storeId } = await floor({ Joe: [] });
  const valued = await retailer.visitor({ store: storeId });
  const { code } = await valued.collect(retailer.partner, retailer.products.plainTv);
  await (await retailer.newTill(storeId)).do("basketSettle", basket(storeId, retailer.products.plainTv, [code]));

  const served = await ask();
  await Joe.do("adviceAccept", served.input);
  const patient = await ask();
  retailer.advance(5 * MINUTE);
  const recent = await ask();
  const vip = await ask(retailer.products.tv, valued);
  expect((await Joe.get("{ adviceQueue { id } }")).map(({ id }) => id)).toEqual(
    [served, patient, vip, recent].map(({ request }) => request.id),
  );
});

test("an unanswered request moves on, and whoever misses two in a row is taken off duty", async () => {
  const { ask, Joe } = await floor({ Joe: [], Maya: [] });
  const asked = await ask();
  const after = async (seconds, expected) => {
    retailer.advance(seconds * SECOND);
    await expect.poll(asked.now).toMatchObject(expected);
  };
  expect(asked.request.adviser).toEqual({ name: "Joe" });
  await after(46, { state: "ASSIGNED", adviser: { name: "Maya" } });
  await after(46, { state: "WAITING", place: 1 });
  await after(31, { state: "ASSIGNED", adviser: { name: "Joe" } });
  await after(46, { state: "ASSIGNED", adviser: { name: "Maya" } });
  expect(await Joe.get("{ myDuty { onDuty } }")).toEqual({ onDuty: false });
  await after(46, { state: "UNSERVED" });
});
