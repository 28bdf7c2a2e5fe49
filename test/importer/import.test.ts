import { expect, test } from "vitest";
import { fileOf, run } from "../support/command.ts";
import { freePorts } from "../support/ports.ts";
import { useRetailer } from "../support/retailer.ts";

const retailer = useRetailer();
const FILE = "barcode,name,brand,price\n036000291452,Tissues,Acme,3.49\n96385074,Mints,,0.99\n";

const importing = async (contents, ...flags) => run(["import", "products", await fileOf(contents), ...flags]);
const tissues = () =>
  retailer.anonymous.get(`{ product(barcode: "036000291452") { price { minor } brand { organization { name } } } }`);

test("a dry run needs no server, and succeeds whenever the file could be read", async () => {
  const { status, stdout } = await importing(`${FILE}1E+12,Pen,,1\n`, "--dry-run", "--json", "--currency", "eur");
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    rows: [
      {
        row: 1,
        gtin: "00036000291452",
        name: "Tissues",
        brand: "Acme",
        category: null,
        price: { minor: 349, currency: "EUR" },
      },
      { row: 2 },
    ],
    rejected: [{ row: 3, code: "BARCODE_SCIENTIFIC_NOTATION" }],
  });
});

test("an import that fails for any reason stores nothing, and says why", async () => {
  const asAdmin = ["--demo", retailer.data];
  const [closed] = await freePorts(1);
  const failures = await Promise.all([
    importing(`${FILE}123,Pen,,1\n`, ...asAdmin),
    importing(FILE, ...asAdmin, "--assign", "Acme=Nobody"),
    importing(FILE, ...asAdmin, "--assign", "Acne=Lumora"),
    importing(FILE, "--url", retailer.url, "--token", retailer.tokens.partner),
    importing(FILE, "--url", `http://127.0.0.1:${closed}/graphql`, "--token", "any"),
    importing(FILE),
  ]);
  const causes = [
    "1 of 3 rows were rejected",
    'no partner "Nobody"',
    '"Acne"',
    "CATALOGUE_MANAGE",
    "Cannot reach",
    "Give a token",
  ];
  expect(failures).toMatchObject(causes.map((cause) => ({ status: 1, stderr: expect.stringContaining(cause) })));
  expect(await tissues()).toBeNull();
});

test("a file is imported with its brands assigned, and a second time adds nothing", async () => {
  const load = async () =>
    JSON.parse((await importing(FILE, "--demo", retailer.data, "--json", "--assign", "ACME=lumora")).stdout);
  expect(await load()).toEqual({ created: 2, updated: 0, unchanged: 0, rejected: [] });
  expect(await load()).toEqual({ created: 0, updated: 0, unchanged: 2, rejected: [] });
  expect(await tissues()).toEqual({ price: { minor: 349 }, brand: { organization: { name: "Lumora" } } });
});
