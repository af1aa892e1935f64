// What the tests and the measurements share: the browser, the page and the command.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** A folder that is removed at exit. */
export const folder = mkdtempSync(join(tmpdir(), "knapsack-web-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

/** Builds the page and the command in the folder, and returns the page's file:// address. */
export function build() {
  const page = join(folder, "knapsack.html");
  execFileSync(join(root, "web/build"), [page], { stdio: "inherit" });
  execFileSync("go", ["build", "-o", folder, "./cmd/knapsack"], { cwd: root, stdio: "inherit", env: { ...process.env, CGO_ENABLED: "0" } });
  return pathToFileURL(page).href;
}

/**
 * Runs a line in a shell, in the folder, with the command on the path, and returns its output.
 * @param {string} line
 */
export function shell(line) {
  const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
  return execFileSync("sh", ["-c", line], { cwd: folder, env, encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" });
}

/** Starts the browser that CHROMIUM names, or else the one on the path. */
export function launch() {
  const places = (process.env.PATH ?? "").split(delimiter).flatMap((place) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(place, name)));
  const executablePath = process.env.CHROMIUM ?? places.find((place) => existsSync(place));
  if (!executablePath) {
    throw new Error("there is no chromium on the path; install it, or set CHROMIUM");
  }
  return chromium.launch({
    executablePath,
    chromiumSandbox: process.getuid?.() !== 0, // it cannot start with one as root
    args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
  });
}

/**
 * Waits for the last reply to the page's question.
 * @param {import("playwright-core").Page} page
 */
export async function settled(page) {
  await page.locator("#workspace[data-phase=done]").waitFor();
}

/**
 * Returns a table with so many items, the same on every run.
 * @param {number} count
 * @param {(random: () => number) => number[]} amounts gives an item's value and weight, from numbers from 0 to 1
 */
export function randomTable(count, amounts) {
  let seed = 1;
  const random = () => (seed = seed * 48271 % 2147483647) / 2147483647;
  const rows = Array.from({ length: count }, (_, i) => [`Item ${i + 1}`, ...amounts(random).map(Math.floor)].join(","));
  return ["Name,Value,Weight", ...rows, ""].join("\n");
}
