import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

/** Imports point one way: a folder of src/ may use only the folders after it. */
const LAYERS = [
  "cli",
  "scaffold",
  "report",
  "export",
  "inspect",
  "run",
  "plan",
  "compile",
  "intake",
  "lake",
  "engines",
  "sql",
];

const oneWayImports = LAYERS.slice(1).map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: {
    "no-restricted-imports": [
      "error",
      { patterns: [{ regex: `^(\\.\\./)+(${LAYERS.slice(0, index + 1).join("|")})/` }] },
    ],
  },
}));

/** plan/ decides from plain data. It may name any type, and calls nothing that reaches an engine, a disk or a clock. */
const purePlan = {
  files: ["src/plan/**"],
  rules: {
    "@typescript-eslint/no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: "^(?!\\./|(\\.\\./)+(errors$|sql/|compile/(action|digest)$))",
            allowTypeImports: true,
            message: "plan/ takes plain data. Gather it in run/, and pass it in.",
          },
        ],
      },
    ],
    "no-restricted-globals": ["error", "Date", "process", "performance", "fetch", "setTimeout", "require"],
    "no-restricted-properties": ["error", { object: "Math", property: "random" }],
    "no-restricted-syntax": ["error", "ImportExpression", "AwaitExpression"],
  },
};

export default ts.config(
  { ignores: ["dist", "lake", ".decant", ".tools", "tests/fixtures"] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/no-floating-promises": "error" },
  },
  {
    files: ["includes/**/*.js", "definitions/**/*.js", "**/*.cjs"],
    languageOptions: {
      sourceType: "commonjs",
      globals: { dataform: "readonly", assert: "readonly", declare: "readonly", publish: "readonly" },
    },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  oneWayImports,
  purePlan,
);
