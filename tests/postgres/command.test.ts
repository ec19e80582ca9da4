import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PlainProject, table } from "../project/support";
import { start } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { PASSWORD } from "./server";
import { describeWithPostgres, publish, server, Session } from "./support";

describeWithPostgres(
  "reaching PostgreSQL",
  () => {
    const house = new PlainProject({ "a.sqlx": table("SELECT 1 AS n") });

    test("run --export fails with its export, keeps the password to itself, and the next run makes it good", async () => {
      const [db, cwd] = [await Session.create(), temporaryFolder()];
      const run = async (url: string) => {
        const flags = ["--lake", house.lake, "--export", url, "--json", "--junit", "junit.xml"];
        const { status, stdout, stderr } = await start(["run", house.project, ...flags], { cwd }).finished;
        const junit = readFileSync(join(cwd, "junit.xml"), "utf8");
        expect(stdout + stderr + junit).not.toContain("s3cr");
        return { exit: status, junit, ...JSON.parse(stdout) };
      };
      expect(await run(db.url("admin", "s3cr-wrong"))).toMatchObject({
        ...{ exit: 1, status: "published", export: { status: "failed" } },
        junit: expect.stringContaining("password authentication failed"),
      });
      expect(await run(db.url())).toMatchObject({
        ...{ exit: 0, status: "unchanged" },
        export: { status: "exported", tables: [{ name: "d.a", rows: 1 }] },
      });
      expect(await run(db.url())).toMatchObject({ exit: 0, export: { status: "unchanged" } });
      expect(
        await db.lines("SELECT n, (SELECT count(*) FROM pg_description WHERE description ~ 's3cr') FROM d.a"),
      ).toEqual(["1|0"]);
      for (const folder of [house.lake, house.project]) {
        const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((each) =>
          each.isFile(),
        );
        expect(
          files.filter((file) => readFileSync(join(file.parentPath, file.name)).includes("s3cr")),
        ).toEqual([]);
      }
    });

    test("the PG… variables and ~/.pgpass work", async () => {
      const db = await Session.create();
      const home = temporaryFolder({ ".pgpass": `*:*:*:admin:${PASSWORD.replace(":", "\\:")}\n` });
      chmodSync(join(home, ".pgpass"), 0o600);
      const place = {
        PGHOST: "127.0.0.1",
        PGPORT: String(server.port),
        PGUSER: "admin",
        PGDATABASE: db.database,
      };
      const exportWith = (env: object) =>
        start(["export", house.project, "--lake", house.lake, "--to", "postgres://"], {
          env: { ...place, HOME: temporaryFolder(), ...env },
        }).finished;
      expect(await exportWith({})).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("PGPASSWORD"),
      });
      expect(await exportWith({ PGPASSWORD: PASSWORD })).toMatchObject({ status: 0, stderr: "" });
      expect(await exportWith({ HOME: home })).toMatchObject({ status: 0, stderr: "" });
      expect(await db.lines("TABLE d.a")).toEqual(["1"]);
    });

    test("sslmode means what it does to psql", async () => {
      const url = (await Session.create()).url();
      const trusting = `sslrootcert=${join(server.folder, "server.crt")}`;
      await publish(house, `${url}?sslmode=require`);
      await publish(house, `${url}?sslmode=verify-ca&${trusting}`);
      await publish(house, `${url.replace("127.0.0.1", "localhost")}?sslmode=verify-full&${trusting}`);
      await expect(publish(house, `${url}?sslmode=verify-full`)).rejects.toThrow(/self.signed/);
      await expect(publish(house, `${url}?sslmode=verify-full&${trusting}`)).rejects.toThrow(
        /does not match/,
      );
    });
  },
  { tls: true },
);
