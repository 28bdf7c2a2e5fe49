import { appendFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { balancesIn } from "../../../../demo/sandbox-bank/index.ts";
import { keyRing } from "../../../../platform/crypto/keys.ts";
import { paymentKey } from "../../../../subgraphs/store/checkout/payments/bank.ts";
import { fileOf, run, start, temporaryFolder, whenReady } from "../../../support/command.ts";
import { useEndpoint } from "../../../support/endpoint.ts";
import { memberships } from "../../../support/memberships.ts";
import { payingPhone } from "../../../support/payments.ts";
import { wiretap } from "../../../support/ports.ts";
import { Retailer, SHAPES } from "../../../support/retailer.ts";
import { shopFloor } from "../../../support/shop-floor.ts";
import { usd } from "../../../support/shopper.ts";

const ACCOUNT = { number: "GB-8841-2207", pin: "pin-55107" };
const relay = useEndpoint();

/** The store and the bank as processes of their own, with a tap before the store and a relay between the two. */
async function setUp() {
  const data = await temporaryFolder();
  const world = { interfere: {} };
  const storeKey = paymentKey(keyRing(new Retailer().secret)).publicKey;
  const accounts = await fileOf(
    JSON.stringify([
      { ...ACCOUNT, balance: usd(1_000_000) },
      { number: "SHOP", storeKey, balance: usd(0) },
    ]),
  );
  const startBank = async () =>
    (world.bank = await whenReady(start(["bank", "serve", "--data", data, "--port", "0", "--accounts", accounts])));
  const [, bankKey] = /--bank-key=(\S+)/.exec((await startBank()).stdout);

  const route = async (part, port) =>
    part === "store" ? (world.tap = await wiretap(port)).origin : `http://127.0.0.1:${port}`;
  const retailer = new Retailer({
    shape: SHAPES[1],
    route,
    bankUrl: `http://${relay.host}/bank`,
    bankKey,
    bankPayee: "SHOP",
  });
  await retailer.start();
  onTestFinished(() => retailer.dispose().then(() => world.tap.stop()));
  await retailer.servers.store.stop();
  const startStore = async () => (world.store = await retailer.spawnPart("store"));
  await startStore();

  const forward = (body) =>
    fetch(world.bank.origin, { method: "POST", headers: { "content-type": "application/json" }, body }).then((answer) =>
      answer.text(),
    );
  world.answers = [];
  relay.routes["/bank"] = async ({ body }, response) => {
    const { before, after } = world.interfere;
    world.interfere = {};
    try {
      await before?.(body);
      const answer = await forward(body);
      world.answers.push(answer);
      await after?.();
      response.end(answer);
    } catch {
      response.destroy();
    }
  };

  return Object.assign(world, {
    retailer,
    data,
    forward,
    takings: () => balancesIn(join(data, "bank.jsonl")).find(({ number }) => number === "SHOP").balance.minor,
    async crash(victim) {
      await world[victim].stop("SIGKILL");
      if (victim === "bank") await appendFile(join(data, "bank.jsonl"), '{"kind":"decision","deci');
    },
    revive: (victim) => (victim === "bank" ? startBank() : startStore()),
    /** Spares the test the wait before the store asks again. */
    hurry: () =>
      retailer.sql(
        "store",
        `UPDATE "Payment" SET "dueAt" = now() WHERE "dueAt" IS NOT NULL; UPDATE "Repayment" SET "dueAt" = now() WHERE "dueAt" IS NOT NULL`,
      ),
  });
}

test("killing the store or the bank at each step ends with one charge and a sale or with neither, and the store sees no account or member", async () => {
  const world = await setUp();
  const { retailer } = world;
  const kit = memberships(retailer);
  const floor = shopFloor(retailer);
  const member = await kit.member(retailer.society, { name: "Ines Quillfeather", number: "NFS-990417" });
  const shopper = await retailer.visitor();
  const barcode = await floor.product(1000);
  const phone = await payingPhone(shopper, ACCOUNT);
  const outcomes = {};
  let receipt;

  for (const victim of ["store", "bank"]) {
    for (const step of [
      "at the checkout",
      "before the bank has it",
      "before the store has the answer",
      "once it is paid",
    ]) {
      await kit.present(shopper, await member.proof());
      const payment = await phone.checkOut(barcode);
      const before = world.takings();
      const input = await phone.sign(payment);
      let delayed;
      const cutOff = (body) => {
        delayed = body;
        return world.crash(victim).then(() => Promise.reject());
      };

      if (step === "at the checkout") await world.crash(victim);
      if (step === "before the bank has it") world.interfere = { before: cutOff };
      if (step === "before the store has the answer") world.interfere = { after: cutOff };
      await phone.submit(input).catch(() => undefined);
      if (step === "once it is paid") await world.crash(victim);
      await world.revive(victim);

      // The phone tries again, and the instruction that was held up arrives after all.
      await phone.submit(input);
      await expect.poll(() => world.hurry().then(() => phone.stateOf(payment))).not.toBe("PENDING");
      if (delayed) await world.forward(delayed);
      const [{ sales }] = await retailer.sql("store", `SELECT count(*)::int AS sales FROM "Receipt" WHERE id = $1`, [
        payment.id,
      ]);
      const saved = (await shopper.get("{ savedOffers { nodes { id } } }")).nodes.length;
      outcomes[`${victim} ${step}`] = [world.takings() - before, sales, saved];
      if (sales) receipt = payment;
    }
  }

  const sold = [950, 1, 0];
  const unsold = [0, 0, 1];
  expect(outcomes).toEqual({
    "store at the checkout": sold,
    "store before the bank has it": unsold,
    "store before the store has the answer": sold,
    "store once it is paid": sold,
    "bank at the checkout": unsold,
    "bank before the bank has it": unsold,
    "bank before the store has the answer": sold,
    "bank once it is paid": sold,
  });

  const lost = new Promise(
    (resolve) =>
      (world.interfere = {
        after: () =>
          world
            .crash("store")
            .then(resolve)
            .then(() => Promise.reject()),
      }),
  );
  await Promise.all([floor.refund(receipt, { [barcode]: 1 }).catch(() => undefined), lost]);
  await world.revive("store");
  await expect
    .poll(() =>
      world.hurry().then(() => retailer.admin.get(`{ payment(id: "${receipt.id}") { refundsOutstanding { minor } } }`)),
    )
    .toEqual({ refundsOutstanding: { minor: 0 } });
  expect((await run(["bank", "balances", "--data", world.data])).stdout).toBe(
    `${ACCOUNT.number}\t9962.00\tUSD\nSHOP\t38.00\tUSD\n`,
  );

  const seen = [Buffer.concat(world.tap.toTarget), ...world.answers, await retailer.dump("store")].join();
  const decoded =
    seen +
    seen
      .match(/[\w-]{20,}/g)
      .map((part) => Buffer.from(part, "base64url"))
      .join();
  expect(decoded).toContain("aislewise-bank-answer");
  expect(decoded).toContain("urn:aislewise:membership");
  expect(
    [ACCOUNT.number, ACCOUNT.pin, member.name, member.number, member.memberId, member.memberKey].filter((secret) =>
      decoded.includes(secret),
    ),
  ).toEqual([]);
});
