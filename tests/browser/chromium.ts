import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Browser, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect } from "vitest";
import { start } from "../support/cli";
import { temporaryFolder } from "../support/files";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

const executablePath =
  process.env.DECANT_CHROMIUM ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

export interface Visit {
  page: Page;
  /** Follows an address within the report, and waits for its charts. */
  go(address: string): Promise<void>;
  /** Console errors and warnings, exceptions, dialogs and requests. A test that leaves any fails. */
  faults: string[];
}

/** A suite on the report of a lake, open in Chromium with the network off. */
export function describeReport(
  title: string,
  makeLake: () => Promise<string>,
  suite: (visit: Visit) => void,
): void {
  if (!executablePath) {
    const reason = "Chromium is not on PATH, and DECANT_CHROMIUM is not set";
    if (process.env.CI) throw new Error(`${reason}.`);
    console.warn(`Skipped, because ${reason}: ${title}`);
    return void describe.skip(title, () => suite({} as Visit));
  }
  describe(title, () => {
    const visit = { faults: [] as string[] } as Visit;
    let browser: Browser;

    beforeAll(async () => {
      const cwd = temporaryFolder();
      const written = await start(["report", "--out", "report.html", "--lake", await makeLake()], { cwd })
        .finished;
      expect(written).toMatchObject({ status: 0, stderr: "" });
      const url = pathToFileURL(join(cwd, "report.html")).href;

      browser = await chromium.launch({ executablePath });
      // Far from UTC, where a date that was read as local time would show as the day before.
      const page = (visit.page = await browser.newPage({ offline: true, timezoneId: "America/Sao_Paulo" }));
      page.setDefaultTimeout(20_000);
      page.on(
        "console",
        (message) => /error|warning/.test(message.type()) && visit.faults.push(message.text()),
      );
      page.on("pageerror", (error) => visit.faults.push(String(error.stack)));
      page.on("dialog", (dialog) => (visit.faults.push(dialog.message()), dialog.dismiss()));
      page.on("request", (request) => request.url().startsWith(url) || visit.faults.push(request.url()));
      await page.goto(url);
      visit.go = async (address) => {
        // The page is drawn afresh even if it is at this address already.
        await page.evaluate((address) => {
          history.replaceState(null, "", `#${address}`);
          dispatchEvent(new HashChangeEvent("hashchange"));
        }, address);
        await page.locator(".fitted:empty").first().waitFor({ state: "detached" });
      };
    });
    afterEach(() => expect(visit.faults.splice(0)).toEqual([]));
    afterAll(() => browser?.close());
    suite(visit);
  });
}

export const cardOf = (page: Page, title: string) => page.getByRole("region", { name: title, exact: true });

/** A card's table, each row as its cells' text. */
export function rowsOf(card: ReturnType<typeof cardOf>): Promise<string[][]> {
  return card
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
}

export function openEverything(page: Page): Promise<void> {
  return page.evaluate(async () => {
    for (const button of document.querySelectorAll<HTMLElement>(".card button")) button.click();
    while (document.querySelector("details:not([open]), details:not(:has(> div))")) {
      for (const details of document.querySelectorAll("details")) details.open = true;
      await new Promise(requestAnimationFrame);
    }
  });
}
