import { expect, test } from "vitest";
import { useRetailer } from "../../support/retailer.ts";

const retailer = useRetailer();
const get = (path) => fetch(new URL(path, retailer.url));

test("the retailer's name, colour and logo reach its offers, the manifest and /logo", async () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>';
  await retailer.admin.do("chainUpdate", {
    name: "Corner & Co",
    color: "#FFCC00",
    logo: `data:image/svg+xml;base64,${btoa(svg)}`,
  });

  const { offers } = await (await retailer.visitor()).scan(retailer.products.tv, "offers { issuer { name } }");
  expect(offers).toEqual([{ issuer: { name: "Corner & Co" } }]);
  expect(await (await get("/manifest.webmanifest")).json()).toMatchObject({
    name: "Corner & Co",
    theme_color: "#ffcc00",
    start_url: "/shop",
  });
  const logo = await get("/logo");
  expect([await logo.text(), logo.headers.get("content-security-policy")]).toEqual([
    svg,
    expect.stringContaining("sandbox"),
  ]);

  await retailer.admin.do("chainUpdate", { logo: null });
  expect(await (await get("/logo")).text()).toContain('fill="#ffcc00"');
});

test.each([
  { color: 'red"/><script>' },
  { logo: "https://example.com/logo.png" },
  { logo: "data:text/html;base64,PGI+" },
  { logo: `data:image/png;base64,${"A".repeat(280_000)}` },
])("a look that is not a colour or a small image is refused (%#)", async (input) => {
  expect(await retailer.admin.refusal("chainUpdate", input)).toBe("INVALID_INPUT");
});
