import { readdirSync } from "node:fs";
import { temporaryFolder, writeFiles, type Files } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

/** A project with none of Decant's includes, and its lake. Keys are paths below definitions/. */
export class PlainProject extends Lakehouse {
  constructor(definitions: Files) {
    super(
      {},
      temporaryFolder({ "workflow_settings.yaml": "defaultDataset: d\ndefaultAssertionDataset: checks\n" }),
    );
    this.edit(definitions);
  }

  edit(definitions: Files): this {
    writeFiles(`${this.project}/definitions`, definitions);
    return this;
  }

  /** The message of a run that must fail, whether it is refused or logged. */
  async failure(options = {}): Promise<string> {
    const result = await this.attempt(options).catch((error) => ({ error }));
    if (!result.error) throw new Error("The run did not fail.");
    return result.error.message;
  }
}

export const sqlx = (config: string, body = "") => `config { ${config} }\n${body}\n`;
export const operation = (body: string, config = "") => sqlx(`type: "operations", ${config}`, body);
export const table = (body: string, config = "") => sqlx(`type: "table", ${config}`, body);

export function dataFiles(lake: string): string[] {
  return readdirSync(lake, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".parquet"))
    .sort();
}
