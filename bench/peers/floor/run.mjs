// node run.mjs numbered|lean LANDING OUT
import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";

const [floor = "", landing = "", out = ""] = process.argv.slice(2).map((path) => path.replaceAll("'", "''"));
const parts = ["files", floor, "gold"].map((name) => new URL(`${name}.sql`, import.meta.url));
const sql = parts.map((file) => readFileSync(file, "utf8")).join("\n");
const connection = await (await DuckDBInstance.create()).connect();
await connection.run(sql.replace(/'\$(landing|out)\//g, (_, name) => `'${name === "out" ? out : landing}/`));
