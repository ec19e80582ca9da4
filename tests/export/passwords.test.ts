import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAddress } from "../../src/export/postgres/address";
import { start } from "../support/cli";
import { temporaryFolder } from "../support/files";

const URL = "postgres://me:s3cret@127.0.0.1:1/db";

test.each([
  `export --too=${URL}`,
  `export --format ${URL}`,
  `export ${URL}`,
  `export --out ${URL}`,
  `export --to jdbc:${URL}`,
  `run --json --export ${URL.replace("//", "/")}`,
  `run --json --export ${URL.replace("s3cret", "1/s3cret")}`,
  "run --json --export password=s3cret",
])("a mistaken command line fails, and neither prints nor stores the password: %s", async (line) => {
  const cwd = temporaryFolder();
  const { status, stdout, stderr } = await start(line.split(" "), { cwd }).finished;
  expect([status, readdirSync(cwd)]).toEqual([1, []]);
  expect(stderr).toMatch(/error: .*(postgres|--out)/i);
  expect(stdout + stderr).not.toContain("s3cret");
});

test("any password is read back if it is escaped, and is never shown if it is not", () => {
  const passwords = fc.string({ unit: fc.constantFrom(..."/?#@:%&=[], 1é", "s3cret"), minLength: 1 });
  const shown = (password: string) => {
    try {
      return parseAddress(`postgres://me:${password}@h/db`, {}).shown;
    } catch (error) {
      return (error as Error).message;
    }
  };
  fc.assert(
    fc.property(passwords, (password) => {
      const { config } = parseAddress(`postgres://me:${encodeURIComponent(password)}@h/db`, {});
      expect(config.password).toBe(password);
      expect(shown(password)).toMatch(/^(postgres:\/\/me@h:5432\/db|The PostgreSQL URL (?!.*s3cret).*)$/);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("the URL comes before the variables, and one that would choose another server is refused", () => {
  const env = { PGHOST: "other", PGPORT: "6000", PGUSER: "me" };
  expect(parseAddress("postgresql://[::1]/my%20db", env).shown).toBe("postgres://me@[::1]:6000/my db");
  expect(parseAddress("postgres:///db?host=/run/pg", env).config).toMatchObject({
    host: "/run/pg",
    ssl: false,
  });
  expect(() => parseAddress("postgres://", { PGSERVICE: "x" })).toThrow("PGSERVICE is set");
});
