import { readFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { fileOf, run } from "../support/command.ts";
import { memberships } from "../support/memberships.ts";
import { useRetailer } from "../support/retailer.ts";
import { shopFloor } from "../support/shop-floor.ts";
import { usd } from "../support/shopper.ts";

const retailer = useRetailer();
const floor = shopFloor(retailer);
const route = (kind, { token }, init) =>
  fetch(new URL(`/files/${kind}`, retailer.url), {
    ...init,
    headers: token ? { authorization: `Bearer ${token}` } : {},
  });
const download = async (kind, caller = retailer.admin) => (await route(kind, caller)).text();

async function upload(kind, body, caller = retailer.admin) {
  return JSON.parse((await (await route(kind, caller, { method: "POST", body })).text()).trim().split("\n").at(-1));
}

const FILES = {
  stores:
    "Store No;Store Name;Region;ZIP;Time Zone;Currency;Lat;Lon\n7;Kuwait City;Gulf;13001;Asia/Kuwait;KWD;29,375;47,9775",
  products: `EAN,SKU,Title,Brand,Category,Price,Currency\n036000291452,T1,"=SUM(1,2)",@home,Home > -Paper,1.2500,KWD\nnone,LOOSE,'=Apples,,Fruit,,`,
  prices: "store,sku,price,currency,stock\n7,T1,1.5000,KWD,-2",
  customers:
    "Customer ID,First name,Surname,E-mail,Phone,Street,City,Zip\n1042.0,Zoë,Null,ZOE@example.com,+44 20 7946 0001,1 Tansy Court,Leeds,02116",
  purchases:
    "customer,receipt,store,date,sku,qty,amount (USD)\n1042,r1,7,2026-03-01,T1,1,3.49\n1042,r1,7,2026-03-01,T1,1,3.49\n,r2,99,2026-03-02,LOOSE,-1.125,2.00",
  members: "Member No,First name,Last name,Level,Status\n007,Ines,Quill,Gold,suspended",
};

test("each kind of record imports, a second time adds nothing, and its export imports unchanged, with no cell that is a formula", async () => {
  const exports = {};
  for (const [kind, file] of Object.entries(FILES)) {
    const caller = kind === "members" ? retailer.society : retailer.admin;
    const count = file.split("\n").length - 1;
    const path = kind === "stores" ? "stores?map=code=Store No" : kind;
    expect(await upload(path, file, caller), kind).toMatchObject({ stored: true, created: count, rejected: [] });
    expect(await upload(path, gzipSync(file), caller), kind).toMatchObject({
      created: 0,
      updated: 0,
      unchanged: count,
    });

    exports[kind] = await download(kind, caller);
    expect(await upload(kind, exports[kind], caller), kind).toMatchObject({
      stored: true,
      created: 0,
      updated: 0,
      unchanged: exports[kind].split("\r\n").length - 2,
    });
  }
  expect(exports.products).toContain(`00036000291452,T1,"'=SUM(1,2)",'@home,Home > -Paper,1.2500,KWD`);
  expect(exports.products).toContain("none,LOOSE,'=Apples,,Fruit,,");
  expect(exports.stores).toContain("7,Kuwait City,gulf,13001,Asia/Kuwait,KWD,29.3750,47.9775,150");
  expect(exports.prices).toContain("7,00036000291452,1.5000,KWD,-2,");
  expect(exports.customers).toContain(`1042,,Zoë,Null,zoe@example.com,'+44 20 7946 0001,"1 Tansy Court, Leeds",02116`);
  expect(exports.purchases.match(/^1042,r1,7,2026-03-01T12:00:00.000Z,,T1,1,3.49,USD/gm)).toHaveLength(2);
  expect(exports.members).toContain("007,Ines Quill,gold,suspended");
  expect(await retailer.anonymous.get(`{ product(barcode: "036000291452") { name } }`)).toEqual({ name: "=SUM(1,2)" });
  expect((await run(["export", "stores", "--demo", retailer.data])).stdout.replace("\uFEFF", "")).toBe(exports.stores);
});

test("a row that only the server can reject keeps the others out too, unless the good ones are to be kept, and comes back to be mended", async () => {
  const barcode = await floor.product(500);
  const rejects = await fileOf("", "rejected.csv");
  const file = await fileOf(
    `store,barcode,price\nLarkspur Boston,${barcode},4.00\nAtlantis,${barcode},4.50\nLarkspur Boston,12,1.00`,
  );
  const load = (path, ...flags) =>
    run(["import", "prices", path, "--demo", retailer.data, "--currency", "USD", ...flags]);
  const priceIn = async (store) =>
    (
      await retailer.anonymous.get(
        `{ product(barcode: "${barcode}") { price(storeId: "${retailer.stores[store]}") { minor } } }`,
      )
    ).price.minor;

  expect(await load(file)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^Row 2: .*Atlantis.*\nRow 3: /),
    stderr: expect.stringContaining("--keep-good"),
  });
  expect([await priceIn("east"), await retailer.sql("store", 'SELECT FROM "ImportRow"')]).toEqual([500, []]);
  expect([(await load(file, "--keep-good", "--rejected", rejects)).status, await priceIn("east")]).toEqual([0, 400]);

  await load(
    await fileOf((await readFile(rejects, "utf8")).replace(",Atlantis,", ",Larkspur San Francisco,")),
    "--keep-good",
  );
  expect(await priceIn("west")).toBe(450);
});

test("through the API too, one rejected batch keeps all out, and an import is its starter's alone", async () => {
  const { importId, rejected } = await retailer.admin.do(
    "productsImport",
    {
      rows: [
        { barcode: "96385074", name: "Mints" },
        { barcode: "1", name: "Pen" },
      ],
      finish: "LATER",
    },
    "importId rejected { index code }",
  );
  expect(rejected).toEqual([{ index: 1, code: "BARCODE_MALFORMED" }]);
  expect(
    await (await retailer.account("ADMIN", { name: "Other" })).refusal("productsImport", {
      importId,
      rows: [],
      finish: "KEEP_GOOD",
    }),
  ).toBe("NOT_FOUND");
  expect(await retailer.admin.do("productsImport", { importId, rows: [] }, "stored")).toEqual({ stored: false });
  expect(await retailer.anonymous.get(`{ product(barcode: "96385074") { name } }`)).toBeNull();
});

test("the routes need the right to the kind, and say what is wrong with a file or a setting", async () => {
  const statusOf = async (kind, caller, method) => (await route(kind, caller, { method })).status;
  expect(
    await Promise.all([
      statusOf("customers", retailer.anonymous),
      statusOf("customers", retailer.partner),
      statusOf("members", retailer.admin, "POST"),
      statusOf("secrets", retailer.admin),
      statusOf("products?decimal=dot", retailer.admin, "POST"),
    ]),
  ).toEqual([401, 403, 403, 404, 400]);
  expect(await upload("products?dryRun", "Nr,Bezeichnung\n96385074,Minze")).toMatchObject({
    type: "error",
    header: ["Nr", "Bezeichnung"],
  });
  expect(
    await upload("products?dryRun&map=barcode=Nr&map=name=Bezeichnung", "Nr,Bezeichnung\n96385074,Minze"),
  ).toMatchObject({ stored: false, good: 1, sample: [{ name: "Minze" }] });
});

test("a customer's past reaches an account only when the retailer links the two, and an erasure takes it for good", async () => {
  const barcode = await floor.product(1000);
  const shopper = await retailer.visitor();
  const purchases = `customer,date,barcode,amount\nK-9,${retailer.clock().toISOString()},${barcode},10.00 USD`;
  await upload("customers", "customer,first name,last name,email\nK-9,Wilhelmina,Quillon,wq@example.org");
  await upload("purchases", purchases);
  await shopper.do("detailsUpdate", { firstName: "Mina", email: "wq@example.org" });
  await floor.campaign(barcode, { amountOff: usd(100), conditions: { history: { atLeast: 1 } } });
  expect((await shopper.scan(barcode)).offers).toEqual([]);

  await retailer.admin.do("customerLink", { customerNumber: "K-9", shopperId: shopper.id });
  expect(
    await retailer.admin.refusal("customerLink", { customerNumber: "K-9", shopperId: (await retailer.visitor()).id }),
  ).toBe("STATE_CONFLICT");
  await upload("customers", "customer,first name\nK-9,Wilma");
  await shopper.checkIn(retailer.stores.west);
  expect([
    (await shopper.scan(barcode)).offers.length,
    await shopper.get("{ myDetails { firstName lastName attributes { value } } }"),
  ]).toEqual([1, { firstName: "Mina", lastName: "Quillon", attributes: [] }]);

  await download("customers");
  expect((await shopper.get("{ myDisclosures { nodes { purpose } } }")).nodes).toContainEqual({
    purpose: "ADMINISTRATION",
  });
  await retailer.admin.do("customerErase", { customerNumber: "K-9", confirmation: "ERASE" });
  expect(await upload("purchases", purchases)).toMatchObject({ created: 0 });
  expect((await retailer.dump("store")) + (await retailer.dump("privacy"))).not.toMatch(/K-9\b/);
  expect(await retailer.detailsOf(shopper.id)).toEqual({});
});

test("a suspension by import withdraws the member's live proof", async () => {
  const kit = memberships(retailer);
  const member = await kit.member(retailer.society);
  const proof = await member.proof();
  await upload("members", `number,suspended\n${member.number},yes`, retailer.society);
  expect(await kit.refusal(await retailer.visitor(), proof)).toBe("PROOF_WITHDRAWN");
});
