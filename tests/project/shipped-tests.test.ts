import { expect, test } from "vitest";
import { dataform } from "../support/cli";

test("every unit test that Decant ships passes", async () => {
  const { status, stdout, stderr } = await dataform("test");
  expect(stdout + stderr).toMatch(/\n[1-9]\d* tests passed, 0 failed\.\n$/);
  expect(status).toBe(0);
});
