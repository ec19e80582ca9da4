// Files as people save them. tests/fixtures/cases/README.md says what an entry of right.json means.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { HOME } from "../../src/home";
import { projectWith } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

interface Case {
  sql: string;
  right: string;
  contract?: string;
  zone?: string;
  orStopsSaying?: string;
}

const CASES = join(HOME, "tests/fixtures/cases");
const CONTRACT = "definitions/retail/bronze/vendas.yaml";
const cases: Record<string, Case> = JSON.parse(readFileSync(join(CASES, "right.json"), "utf8"));

/** Cases with the same contract share a project, which is compiled once. */
const projects = new Map<string, string>();
function projectFor(line = ""): string {
  const contract = `${readFileSync(join(HOME, CONTRACT), "utf8")}${line}\n`;
  if (!projects.has(line)) projects.set(line, projectWith({ [CONTRACT]: contract }, ["retail"]));
  return projects.get(line);
}

afterEach(() => vi.unstubAllEnvs());

test.each(Object.entries(cases))("%s is read as its author sees it", async (name, each) => {
  if (each.zone) {
    vi.stubEnv("TZ", each.zone);
    expect(Intl.DateTimeFormat().resolvedOptions().timeZone).toBe(each.zone);
  }
  const lakehouse = new Lakehouse({}, projectFor(each.contract));
  const { error } = await lakehouse
    .attempt({ landing: join(CASES, name), actions: ["retail_bronze.vendas", "retail_silver.vendas"] })
    .catch((thrown) => ({ error: thrown }));
  if (error && each.orStopsSaying) expect(`${error.message} ${error.nextStep}`).toContain(each.orStopsSaying);
  else expect(error ?? (await lakehouse.value(each.sql))).toBe(each.right);
});
