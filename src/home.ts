import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder that Decant is installed in. This file is one level below it, in src/ and in dist/ alike. */
export const HOME = dirname(dirname(fileURLToPath(import.meta.url)));
