// node run.mjs LANDING OUT
import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";

const [landing = "", out = ""] = process.argv.slice(2).map((path) => path.replaceAll("'", "''"));
const sql = readFileSync(new URL("pipeline.sql", import.meta.url), "utf8");
const connection = await (await DuckDBInstance.create()).connect();
await connection.run(sql.replace(/'\$(landing|out)\//g, (_, name) => `'${name === "out" ? out : landing}/`));
