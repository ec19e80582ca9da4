import { defineConfig } from "vitest/config";

/** Suites that need more than Node: Python, Java, Chromium or a package install. Each has a folder. */
const SLOW_SUITES = ["readers", "spark", "browser", "package", "cloud", "postgres"];

export default defineConfig({
  test: {
    globalSetup: "tests/support/build.ts",
    setupFiles: "tests/support/each-file.ts",
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Vitest leaves a core idle by default, which halves the pace of a two-core CI machine.
    maxWorkers: "100%",
    projects: [
      {
        extends: true,
        test: {
          name: "core",
          include: ["tests/**/*.test.ts"],
          exclude: SLOW_SUITES.map((suite) => `tests/${suite}/**`),
        },
      },
      ...SLOW_SUITES.map((name) => ({
        extends: true as const,
        test: {
          name,
          include: [`tests/${name}/**/*.test.ts`],
          testTimeout: 900_000,
          hookTimeout: 900_000,
          globalSetup:
            { spark: ["tests/spark/support/server.ts"], cloud: ["tests/cloud/support/setup.ts"] }[name] ?? [],
        },
      })),
    ],
  },
});
