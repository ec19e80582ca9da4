// The files of a domain, written from landing files.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Engines } from "../engines/engines";
import { DecantError } from "../errors";
import type { Workplace } from "../intake/infer/reading";
import { contractYaml, type Mark } from "./render/contract";
import { dashboardYaml } from "./render/dashboard";
import { bronzeModel, silverModel } from "./render/models";
import { quoting } from "./render/quote";
import type { Discovery } from "./sources/discover";
import type { Files } from "./write";

/** What `init --from` and `add` tell the user. */
export interface Findings extends Discovery {
  domain: string;
  landing: string;
  marks: (Mark & { file: string })[];
}

export const dashboardPath = (domain: string): string => `definitions/${domain}/dashboard.yaml`;

export async function domainFiles(
  domain: string,
  { sources }: Discovery,
  { local }: Workplace,
): Promise<{ files: Files; marks: Findings["marks"] }> {
  const quote = await quoting(local);
  const [files, marks]: [Files, Findings["marks"]] = [{}, []];
  for (const source of sources) {
    const path = (layer: string, extension: string): string =>
      `definitions/${domain}/${layer}/${source.name}.${extension}`;
    const contract = contractYaml(source);
    files[path("bronze", "yaml")] = contract.yaml;
    files[path("bronze", "sqlx")] = bronzeModel(domain, source);
    files[path("silver", "sqlx")] = silverModel(domain, source, quote);
    marks.push(...contract.marks.map((mark) => ({ ...mark, file: path("bronze", "yaml") })));
  }
  files[dashboardPath(domain)] = await dashboardYaml(domain, sources, local, quote);
  return { files, marks };
}

export function requireSources({ sources, leftOut }: Discovery, where: string): void {
  if (sources.length > 0) return;
  throw new DecantError(
    [`There is no new table in ${where}, so nothing was written.`, ...leftOut.slice(0, 20)].join("\n  "),
    leftOut.length > 0
      ? undefined
      : "Decant reads delimited text, workbooks, JSON and Parquet, zipped or not.",
  );
}

/** An engine and a scratch folder, which last as long as `work`. */
export async function withWorkplace<T>(
  memoryLimit: string | undefined,
  work: (place: Workplace) => Promise<T>,
): Promise<T> {
  const engines = new Engines({ memoryLimit });
  const scratch = (engines.scratch = mkdtempSync(join(tmpdir(), "decant-")));
  const removeScratch = (): void => rmSync(scratch, { recursive: true, force: true });
  process.once("exit", removeScratch);
  try {
    return await work({ local: await engines.local(), scratch });
  } finally {
    await engines.close();
    process.off("exit", removeScratch);
    removeScratch();
  }
}
