import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

/** The headless shell is preferred. It draws no browser window, so it uses much less CPU. */
const NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];

/** Starts the Chromium that is on the PATH. Nothing is downloaded. */
export function launchChromium(args: string[] = []): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!executablePath) throw new Error(`None of ${NAMES.join(", ")} is on the PATH.`);
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", ...args] });
}
