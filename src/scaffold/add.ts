// Gives an existing project sources for new files.
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { compileProject, type Project } from "../compile/project";
import { DecantError } from "../errors";
import { isRecognised, matchHeaders } from "../intake/headers";
import type { Workplace } from "../intake/infer/reading";
import type { Table } from "../intake/infer/tables";
import { Lake } from "../lake/lake";
import { Catalog } from "../run/catalog/catalog";
import { chooseLanding } from "../run/survey/place";
import { name as quoted } from "../sql/quote";
import { dashboardPath, domainFiles, requireSources, withWorkplace, type Findings } from "./domain";
import { domainNamed, isWithin } from "./init";
import { LIBRARY_RECORD, libraryFiles } from "./library";
import { discover } from "./sources/discover";
import { listLanding } from "./sources/listing";
import { lenientMatcher } from "./sources/patterns";
import type { Parent } from "./sources/references";
import { writeNew, type Files } from "./write";

export interface AddOptions {
  project: string;
  lake: string;
  domain?: string;
  memoryLimit?: string;
}

export interface Addition {
  findings: Findings;
  written: string[];
  /** The folder that a run reads, if the project has one. The files may be elsewhere. */
  usualLanding?: string;
}

/** @param paths Files, and folders of them. It overwrites nothing, and a failure leaves nothing. */
export async function addSources(paths: string[], options: AddOptions): Promise<Addition> {
  const absent = paths.find((path) => !existsSync(path));
  if (absent !== undefined)
    throw new DecantError(`${absent} does not exist.`, "Name a file, or a folder of files.");
  const project = await compileProject(options.project);
  const library = missingLibrary(project.folder);
  const domain = options.domain ?? soleDomain(project);
  const contracts = project.actions.flatMap(({ source }) => source?.contract ?? []);
  const sourcesOf = lenientMatcher(contracts);
  const readerOf = ({ file, headers }: Table): string | undefined =>
    contracts.find((contract) => {
      const matches = matchHeaders(headers, contract);
      const hasAll = contract.columns.every((column) => column.optional || matches.has(column));
      return sourcesOf(file.name).includes(contract.source) && hasAll && isRecognised(matches.size, contract);
    })?.source;

  return withWorkplace(options.memoryLimit, async (place) => {
    const lake = await Lake.open(options.lake, async () => place.local);
    const usualLanding = landingOf(project, lake);
    const isThere = usualLanding !== undefined && paths.every((path) => isWithin(usualLanding, path));
    const landing = isThere ? usualLanding : commonFolder(paths);
    const listing = await listLanding(landing, [lake.folder], (file) =>
      paths.some((path) => isWithin(path, file)),
    );
    const parents = await keyedTables(project, domain, lake, place);
    const discovery = await discover(
      listing,
      { contracts, names: namesIn(project, domain), parents, readerOf },
      place,
    );
    requireSources(discovery, paths.join(", "));

    const { files, marks } = await domainFiles(domain, discovery, place);
    if (existsSync(join(project.folder, dashboardPath(domain)))) delete files[dashboardPath(domain)];
    writeNew(project.folder, { ...files, ...library });
    return { findings: { ...discovery, domain, landing, marks }, written: Object.keys(files), usualLanding };
  });
}

/** The models need today's library. A plain Dataform project is given it. */
function missingLibrary(folder: string): Files {
  if (existsSync(join(folder, LIBRARY_RECORD))) return {};
  const library = Object.fromEntries(libraryFiles());
  const clash = Object.keys(library).find((path) => existsSync(join(folder, path)));
  if (clash === undefined) return library;
  throw new DecantError(
    `The new models need Decant's library of includes, and the project has an earlier or its own ${clash}.`,
    "Run dataform upgrade first.",
  );
}

function soleDomain({ actions, folder }: Project): string {
  const domains = [...new Set(actions.flatMap(({ source, domain }) => (source && domain) || []))].sort();
  if (domains.length < 2) return domains[0] ?? domainNamed(folder);
  throw new DecantError(
    `The project has several domains: ${domains.join(", ")}.`,
    "Name one, or a new one, with --domain.",
  );
}

function namesIn({ actions, folder }: Project, domain: string): string[] {
  return ["bronze", "silver"].flatMap((layer) => {
    const path = join(folder, "definitions", domain, layer);
    const tables = actions.flatMap(({ name }) =>
      name.startsWith(`${domain}_${layer}.`) ? name.split(".")[1]! : [],
    );
    return [
      ...tables,
      ...(existsSync(path) ? readdirSync(path).map((file) => parse(file).name.toLowerCase()) : []),
    ];
  });
}

function landingOf(project: Project, lake: Lake): string | undefined {
  try {
    const { folder, remembered } = chooseLanding(project.folder, undefined, lake.latest(), {
      project,
      lake: lake.folder,
    });
    return "sample" in remembered ? undefined : folder;
  } catch (error) {
    if (error instanceof DecantError) return undefined;
    throw error;
  }
}

function commonFolder(paths: string[]): string {
  let folder = resolve(statSync(paths[0]!).isDirectory() ? paths[0]! : dirname(paths[0]!));
  while (!paths.every((path) => isWithin(folder, path)) && dirname(folder) !== folder)
    folder = dirname(folder);
  return folder;
}

/** The domain's silver tables that the lake has, and that a new table could refer to. */
async function keyedTables(
  { graph }: Project,
  domain: string,
  lake: Lake,
  { local }: Workplace,
): Promise<Parent[]> {
  const catalog = new Catalog(lake, lake.latest(), async () => local);
  const parents: Parent[] = [];
  for (const view of catalog.names().filter((name) => name.startsWith(`${domain}_silver.`))) {
    const key = uniqueKeyOf(graph, view);
    if (key === undefined) continue;
    await catalog.bind(view);
    const type = (await local.columns(`SELECT * FROM ${quoted(view)}`)).find(
      ({ name }) => name === key,
    )?.type;
    if (type === "string" || type === "long")
      parents.push({
        name: view.split(".")[1]!,
        key: { name: key, type: type === "long" ? "integer" : "text" },
        view,
      });
  }
  return parents;
}

/** Dataform's graph keeps a `uniqueKey` only as the query of its assertion. */
function uniqueKeyOf(graph: Project["graph"], table: string): string | undefined {
  const prefix = `${table.replace(".", "_")}_assertions_uniqueKey`;
  const assertion = graph().assertions?.find(({ target }) => target.name.startsWith(prefix));
  return /GROUP BY (\w+)\s*\)/i.exec(assertion?.query ?? "")?.[1];
}
