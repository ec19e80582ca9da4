import { beforeAll, expect, test } from "vitest";
import type { Row } from "../../src/engines/engine";
import { succeed } from "../support/cli";
import { Lakehouse } from "../support/lakehouse";
import { CASES, outcomesSql, playStep, RUNS, sourcesOf } from "./cases";
import { shopWith } from "./shop";

const house = new Lakehouse({}, shopWith(...sourcesOf(CASES)));
const run = () => succeed("run", house.project, "--landing", house.landing, "--lake", house.lake, "--json");
const warnings: string[] = [];
let said = "";
let outcomes: Row[];

beforeAll(async () => {
  for (let step = 0; step < RUNS; step++) {
    playStep(CASES, step, house.project, house.landing);
    const { stdout, stderr } = await run();
    warnings.push(...JSON.parse(stdout).warnings);
    said += stderr;
  }
  outcomes = await house.query(outcomesSql(CASES));
});

test.each(Object.entries(CASES).map(([source, each]) => [each.title, source, each] as const))(
  "%s",
  (_, source, each) => {
    expect(outcomes.flatMap((row) => (row.source === source ? row.line : []))).toEqual(
      each.silver ?? each.bronze,
    );
    expect(warnings.filter((warning) => warning.startsWith(`${source}/`))).toEqual(
      (each.warnings ?? []).map((pattern) => expect.stringMatching(pattern)),
    );
    if (each.notice) expect(said).toMatch(each.notice);
  },
);

test("no other warning is given, and the run after them all finds nothing new", async () => {
  expect(warnings).toHaveLength(Object.values(CASES).flatMap((each) => each.warnings ?? []).length);
  const { stdout, stderr } = await run();
  expect([JSON.parse(stdout), stderr]).toMatchObject([{ status: "unchanged", files: [], warnings: [] }, ""]);
});
