// Vitest runs this before each test file. A hook in any other shared module would serve only a worker's first file.
import { afterAll } from "vitest";
import { removeTemporaryFolders } from "./files";

afterAll(removeTemporaryFolders);
