import { describe } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { engineContract } from "./contract";

describe("DuckDB", () => engineContract(() => DuckDb.open()));
