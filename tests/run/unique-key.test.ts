import { uniqueKeySuite } from "./unique-key-suite";

uniqueKeySuite({});
