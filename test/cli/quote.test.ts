import { expect, test } from "vitest";
import { priceWhatIf } from "../../cli/quote/what-if.ts";
import { fileOf, run } from "../support/command.ts";

const line = (sku, unitPrice, quantity = 1) => ({ sku, unitPrice, quantity });
const off = (amount, more) => ({ type: "amount", amount, scope: "basket", ...more });
const percent = (share, more) => ({ type: "percent", percent: share, scope: "basket", ...more });
const onLine = { scope: "line", skus: ["a"] };

test.each([
  [
    "a percentage is not rounded per unit",
    "USD",
    [line("a", "3.25", 20)],
    [percent(10, onLine)],
    [],
    { discount: 650, total: 5850 },
  ],
  [
    "a coupon above the price leaves nothing to pay",
    "USD",
    [line("a", "19.99")],
    [off("24.45")],
    [],
    { discount: 1999, total: 0 },
  ],
  [
    "stacked percentages never exceed the price",
    "EUR",
    [line("a", "390.00")],
    [percent(20), percent(100)],
    [],
    { discount: 39_000, total: 0 },
  ],
  [
    "a multi-buy repeats",
    "GBP",
    [line("a", "2.00", 7)],
    [{ type: "multibuy", buy: 2, free: 1, skus: ["a"] }],
    [],
    { discount: 400, total: 1000 },
  ],
  [
    "a returned line takes its share of a basket discount",
    "USD",
    [line("a", "30.00"), line("b", "10.00")],
    [off("8.00")],
    [{ sku: "a", quantity: 1 }],
    { total: 3200, refund: 2400 },
  ],
  ["yen have no decimals", "JPY", [line("a", "105", 1)], [percent(10)], [], { discount: 11, total: 94 }],
  [
    "dinars have three",
    "KWD",
    [line("a", "1.005", 3)],
    [percent(10)],
    [{ sku: "a", quantity: 1 }],
    { discount: 302, total: 2713, refund: 904 },
  ],
  [
    "discounts apply in the order given",
    "USD",
    [line("a", "10")],
    [off("1"), percent(50, onLine)],
    [],
    { discount: 550 },
  ],
  ["a cap holds", "USD", [line("a", "100")], [percent(50, { cap: "7.50" })], [], { discount: 750 }],
  [
    "a threshold is on what is left",
    "USD",
    [line("a", "50")],
    [off("6"), off("5", { minSpend: "50" })],
    [],
    { discount: 600, discounts: [{}, { because: "BELOW_THRESHOLD" }] },
  ],
  [
    "a fixed price never raises one",
    "USD",
    [line("a", "5", 2), line("b", "2")],
    [{ type: "fixed", price: "3" }],
    [],
    { total: 800 },
  ],
  [
    "a bundle takes whole sets",
    "USD",
    [line("a", "6", 3), line("b", "4", 2)],
    [{ type: "bundle", price: "7", skus: ["a", "b"] }],
    [],
    { discount: 600 },
  ],
  [
    "the cheapest is the free one",
    "USD",
    [line("a", "6", 2), line("b", "3")],
    [{ type: "multibuy", buy: 2, free: 1 }],
    [],
    { discount: 300 },
  ],
  [
    "a rebate is not taken off",
    "USD",
    [line("a", "20")],
    [{ type: "rebate", amount: "5" }],
    [],
    { total: 2000, rebate: 500 },
  ],
])("%s", (_, currency, lines, discounts, returns, expected) => {
  expect(priceWhatIf({ currency, lines, discounts, returns })).toMatchObject(expected);
});

test("the command reads a file as an editor saves it", async () => {
  const file = await fileOf(
    `\uFEFF${JSON.stringify({ currency: "usd", lines: [line("a", 3.25, 20)], discounts: [percent(10)] })}\r\n`,
  );
  expect(JSON.parse((await run(["quote", file, "--json"])).stdout)).toMatchObject({
    subtotal: 6500,
    total: 5850,
    lines: [{ sku: "a", discount: 650 }],
    refund: 0,
  });
  expect((await run(["quote", file])).stdout).toMatch(/Total in USD +58\.50/);
});

test.each([
  ["{", "is not JSON"],
  [{ currency: "JPY", lines: [line("a", "1.5")] }, 'lines.0.unitPrice: "1.5" is not an amount of JPY'],
  [{ currency: "USD", lines: [line("a", "1")], discounts: [percent(101)] }, "discounts.0.percent"],
  [{ currency: "USD", lines: [line("a", "1")], returns: [{ sku: "a", quantity: 2 }] }, "than was bought"],
])("a bad basket is refused with its cause (%#)", async (basket, cause) => {
  const file = await fileOf(typeof basket === "string" ? basket : JSON.stringify(basket));
  expect(await run(["quote", file, "--json"])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(cause),
  });
});
