import { duckdb } from "../intake/harness";
import { rankSuite } from "./rank-suite";

rankSuite(() => duckdb);
