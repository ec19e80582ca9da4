import { expect, it } from "vitest";
import { compileProject } from "../../src/compile/project";
import { namedIn } from "../../src/plan/select";
import { projectWith } from "../support/files";

it("a domain and a rule name that rule's assertion on each of its models", async () => {
  const { actions } = await compileProject(projectWith({}, ["beverage", "retail"]));
  const named = (name: string) => [...namedIn(actions, { actions: [name] })].sort();
  for (const name of ["beverage_few_rows_quarantined", "assertions.beverage_few_rows_quarantined"]) {
    expect(named(name)).toEqual([
      "assertions.beverage_silver_channel_group_few_rows_quarantined",
      "assertions.beverage_silver_sales_few_rows_quarantined",
    ]);
  }
  expect(() => named("beverage_rows_quarantined")).toThrow("no action named");
});
