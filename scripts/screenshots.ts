// `npm run screenshots`: plays a visit on a fresh demo, and saves the README's pictures.
import type { Page } from "playwright-core";
import { StopList } from "../platform/runtime/tasks.ts";
import { launchChromium } from "./chromium.ts";
import { startDemo } from "./scratch-demo.ts";

const parts = new StopList();
try {
  const { origin } = new URL((await startDemo(parts)).url);
  const browser = await launchChromium();
  parts.add({ stop: () => browser.close() });

  async function open(path: string, height: number): Promise<Page> {
    const page = await browser.newPage({
      viewport: { width: 1280, height },
      locale: "en-US",
      timezoneId: "America/Los_Angeles",
      reducedMotion: "reduce",
    });
    await page.goto(origin + path);
    return page;
  }
  const press = (page: Page, name: string | RegExp): Promise<void> =>
    page.getByRole("button", { name }).first().click();
  async function save(page: Page, name: string, showing: string): Promise<void> {
    await page.getByText(showing).first().waitFor();
    await page.screenshot({ path: `docs/images/${name}.png` });
  }

  const staff = await open("/staff", 640);
  await press(staff, "Continue as Joe");
  await press(staff, "Go on duty");

  const home = await open("/", 960);
  await home.getByText("Waiting for scans").waitFor();
  await press(home, /Scan Lumora Vista/);
  await home.getByText("Pseudonym").waitFor();
  await save(home, "demo", "$100 off the Vista");

  await press(home, "Save offer");
  await press(home, "Ask for help");
  await press(staff, "Accept");
  await save(staff, "staff", "You are helping Alice");

  const admin = await open("/console", 960);
  await press(admin, "Continue as Dana");
  await save(admin, "dashboard", "From scan to till");
  await admin.setViewportSize({ width: 1280, height: 640 });
  await admin.getByRole("link", { name: "Visits" }).click();
  await admin.getByRole("table").getByRole("link").click();
  await save(admin, "console", "Help: accepted");
} finally {
  await parts.stop();
}
