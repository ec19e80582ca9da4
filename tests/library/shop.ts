import { libraryFiles } from "../../src/scaffold/library";
import { temporaryFolder, type Files } from "../support/files";

/** A source of this name, in the short form, with these columns. */
export const source = (name: string, columns: string, options = ""): Files => ({
  [`definitions/shop/bronze/${name}.yaml`]: `pattern: ${name}*\ncolumns: { ${columns} }\n`,
  [`definitions/shop/bronze/${name}.sqlx`]: `config { type: "incremental", ...model(${options}) }
SELECT * FROM \${ref("shop_landing", "${name}")}`,
});

export const silver = (name: string, options: string, body: string, type = "table"): Files => ({
  [`definitions/shop/silver/${name}.sqlx`]: `config { type: "${type}", ...model({ ${options} }) }\n${body}`,
});

/** A project as a new user has it: the library, no vars, and these files. */
export const shopWith = (...files: Files[]): string =>
  temporaryFolder(
    Object.assign(
      { "workflow_settings.yaml": "defaultDataset: shop\ndefaultAssertionDataset: assertions\n" },
      Object.fromEntries(libraryFiles()),
      ...files,
    ),
  );
