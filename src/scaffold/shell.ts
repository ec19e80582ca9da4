// What every new project has around its models: settings, dependencies, CI and a README.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { HOME } from "../home";
import { jsonFile } from "./dependencies";

export const WORKFLOW = ".github/workflows/decant.yml";
export const GITIGNORE = "node_modules/\n.decant/\nlake/\nci-lake/\nreport.html\n";

/** The vars that the library reads. The rest of Decant's own belong to its sample domains. */
const LIBRARY_VARS = /^(holiday|maxQuarantined)/;

/** @param landingFolder Relative to the project, or absolute. */
export function settingsJson(landingFolder?: string): string {
  const own = JSON.parse(readFileSync(join(HOME, "dataform.json"), "utf8")) as {
    vars: Record<string, string>;
  };
  const vars = Object.entries(own.vars).filter(([name]) => LIBRARY_VARS.test(name));
  return jsonFile({ ...own, vars: { landingFolder, ...Object.fromEntries(vars) } });
}

/** @param hasFiles Whether a clone of the project has the files that a run reads. */
export function workflowYaml(hasFiles: boolean): string {
  const run = "- run: npx --no-install decant run";
  const last = hasFiles
    ? `${run} --lake ci-lake`
    : `# To run every model and check too, put sample files in seeds/ and add:
      # ${run} --landing seeds --lake ci-lake`;
  return `name: Decant
on: [push, pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - run: npm ci
      - run: npx --no-install decant compile
      - run: npx --no-install decant test
      ${last}
`;
}

export type Kind = "samples" | "inferred" | "empty";

const FIRST_STEPS: Record<Kind, string> = {
  samples: `dataform run                      # builds lake/ from the samples in seeds/
dataform run --landing ~/exports  # or from your own files`,
  inferred: `dataform run                      # builds lake/ from the landingFolder in dataform.json`,
  empty: `dataform add ~/exports            # writes models for the files there
dataform run --landing ~/exports  # builds lake/`,
};

const OWN_PART: Record<Kind, string> = {
  samples: "To drop a sample domain, delete its folders in definitions/, assertions/ and seeds/.",
  inferred:
    "The contracts and models were written from the files, and are yours to edit. A comment that starts with `CHECK`\nmarks a guess. `dataform add FILE` writes models for a new kind of file.",
  empty: "A model in definitions/shop/gold/sales.sqlx is the table `shop_gold.sales`.",
};

export function readme(name: string, kind: Kind): string {
  return `# ${name}

A lakehouse, built by Decant.

\`\`\`sh
${FIRST_STEPS[kind]}
dataform query "show tables"
dataform report --out report.html
dataform test
\`\`\`

If \`dataform\` is not on your PATH, run \`npm ci\` here, and write \`npx --no-install decant\` in its place.

| Folder           | Holds                                                                                      |
| ---------------- | ------------------------------------------------------------------------------------------ |
| definitions/     | A folder per domain: bronze/ has contracts, silver/ typed tables, and gold/ answers        |
| includes/        | JavaScript that the models share                                                           |
| includes/decant/ | Decant's library, which \`dataform upgrade\` keeps up to date                                |
| vendor/          | The copy of Decant that \`npm ci\` installs. Commit it, as Decant is not in the npm registry |

${OWN_PART[kind]}
`;
}
