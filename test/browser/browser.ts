import { writeFile } from "node:fs/promises";
import axe from "axe-core";
import bwip from "bwip-js";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../scripts/chromium.ts";

export const PHONE = { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };

/** Starts a browser for the tests of the enclosing block. Returns `open`, which opens a page in a new profile. */
export function useBrowser(args = () => []) {
  let browser;
  beforeAll(async () => (browser = await launchChromium(await args())));
  afterAll(() => browser.close());

  return async function open(url, { alsoCalls, ...options } = {}) {
    const context = await browser.newContext({ locale: "en-US", reducedMotion: "reduce", ...options });
    const page = await context.newPage();
    page.setDefaultTimeout(20_000);

    // Whatever the test is about, no page may crash, break its content security policy, or call another host.
    const troubles = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && troubles.push(message.text()));
    page.on(
      "request",
      (request) =>
        ![new URL(url).origin, alsoCalls].includes(new URL(request.url()).origin) && troubles.push(request.url()),
    );
    page.on("dialog", (dialog) => (dialog.type() === "confirm" ? dialog.accept() : troubles.push(dialog.message())));
    onTestFinished(async ({ task }) => {
      if (task.result?.state === "fail") console.log(await page.locator("body").ariaSnapshot());
      await context.close();
      expect(troubles).toEqual([]);
    });

    await page.goto(String(url));
    return page;
  };
}

export const press = (scope, name) => scope.getByRole("button", { name, exact: typeof name === "string" }).click();
export const follow = (scope, name) => scope.getByRole("link", { name, exact: typeof name === "string" }).click();

export async function fill(scope, values) {
  for (const [label, value] of Object.entries(values)) await scope.getByLabel(label, { exact: true }).fill(value);
}

export function sees(scope, text) {
  return expect.poll(() => scope.getByText(text).first().isVisible(), { message: `seeing ${text}` }).toBe(true);
}

/** Signs a page in with a token, as the app would have stored it. */
export async function signIn(page, app, { token }) {
  const credentials = JSON.stringify({ token, expiresAt: "2100-01-01T00:00:00Z", refreshToken: "none" });
  await page.evaluate(([key, value]) => localStorage.setItem(key, value), [`aislewise.${app}`, credentials]);
  await page.reload();
}

/** The rules whose results depend on the colours. */
const COLOUR_RULES = ["color-contrast", "link-in-text-block"];

/** Runs axe on the page as it is: every rule in light, and the rules on colours in dark too. */
export async function expectAccessible(page) {
  await expect.poll(() => page.locator(".loading").count()).toBe(0);
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  await expectNoSeriousViolation(page, "dark", COLOUR_RULES);
  expect(await expectNoSeriousViolation(page, "light")).toBeGreaterThan(5);
}

/** Returns the number of rules that passed. */
async function expectNoSeriousViolation(page, colorScheme, runOnly) {
  await page.emulateMedia({ colorScheme });
  const { violations, passed } = await page.evaluate(async (runOnly) => {
    const { violations, passes } = await window.axe.run({ runOnly, resultTypes: ["violations"] });
    return { violations, passed: passes.length };
  }, runOnly);
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(
    serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${page.url()} ${colorScheme} ${id} ${html}`)),
  ).toEqual([]);
  return passed;
}

/** Writes a one-frame video of an EAN-13, for Chromium's fake camera. */
export async function filmBarcode(file, text) {
  const width = 640;
  const height = 480;
  const module = 4;
  const bars = bwip
    .raw({ bcid: "ean13", text })[0]
    .sbs.flatMap((size, index) => Array(size * module).fill(index % 2 ? 235 : 16));
  const luma = Buffer.alloc(width * height, 235);
  for (let y = 140; y < 340; y++) luma.set(bars, y * width + 130);
  const header = `YUV4MPEG2 W${width} H${height} F10:1 Ip A1:1 C420jpeg\nFRAME\n`;
  await writeFile(file, Buffer.concat([Buffer.from(header), luma, Buffer.alloc((width * height) / 2, 128)]));
}

/** Opens a dialog, fills it in, checks it with axe, and submits it. */
export async function submit(page, opener, values, button) {
  await press(page, opener);
  const dialog = page.getByRole("dialog");
  await fill(dialog, values);
  await expectAccessible(page);
  await press(dialog, button);
}
