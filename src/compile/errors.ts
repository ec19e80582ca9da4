// Dataform's compilation errors, each at its file and line, less those that only follow from another.
import { sep } from "node:path";
import { DecantError } from "../errors";
import { offsetAt } from "../sql/site";
import { nameOf, type CompiledGraph } from "./compiled-graph";
import type { Compilation } from "./dataform";
import { Source } from "./source";
import { didYouMean, likeliest, likeliestTable } from "./suggest";

type Reported = NonNullable<NonNullable<CompiledGraph["graphErrors"]>["compilationErrors"]>[number];

interface Fault {
  source: Source;
  line?: number;
  message: string;
  /** The table that a `ref()` or a dependency names, and that no action makes. */
  unresolved?: string;
}

interface Frame {
  source: Source;
  line?: number;
}

/** What a config or a `${…}` may say, beside the project's own names. */
const VOCABULARY = `type table view incremental assertion operations declaration test name schema database description
  columns tags dependencies disabled hermetic hasOutput protected materialized uniqueKey uniqueKeys onSchemaChange
  assertions nonNull rowConditions bigquery partitionBy clusterBy updatePartitionFilter labels dataset
  dependOnDependencyAssertions ref resolve self when ctx dataform projectConfig vars publish operate assert declare`;

export function throwCompilationErrors(root: string, compilation: Compilation): void {
  const reported = compilation.graph.graphErrors?.compilationErrors ?? [];
  if (reported.length === 0) return;
  const faults = reported.map((error) => faultOf(root, compilation, error));
  const lines = causesAmong(faults, compilation).map(({ source, line, message }) =>
    line ? `${source.place(line)}: ${message}\n${source.excerpt(line)}` : `${source.file}: ${message}`,
  );
  throw new DecantError(`The project does not compile.\n${[...new Set(lines)].join("\n")}`);
}

/** A file that fails to load defines nothing, and Dataform goes on to blame each file that uses it. */
function causesAmong(faults: Fault[], { unloaded, sources }: Compilation): Fault[] {
  const ofIncludes = faults.filter(
    ({ source }) => source.file.startsWith("includes/") && unloaded.has(source.file),
  );
  if (ofIncludes.length > 0) return ofIncludes;

  const mayDefine = (file: string, table: string): boolean => {
    const name = table.slice(table.lastIndexOf(".") + 1);
    const source = new Source(file, sources.get(file) ?? "");
    // JavaScript can make any name, unless it does no more than require other files.
    if (file.endsWith(".js")) return /(?<!\brequire)\(/.test(source.text.replace(/^\s*\/\/.*/gm, ""));
    return file.endsWith(`/${name}.sqlx`) || source.lineWith(name, source.config()) !== undefined;
  };
  const causes = faults.filter(({ source, line, unresolved }, index) => {
    if (unresolved === undefined) return true;
    if ([...unloaded].some((file) => file === source.file || mayDefine(file, unresolved))) return false;
    // One bad ref is reported twice: where it is called, and as a dependency of its action.
    const twins = faults.filter((other) => other.unresolved === unresolved);
    if (source.file.startsWith("includes/") && twins.some((twin) => twin.source.file !== source.file))
      return false;
    const first = twins.find((twin) => twin.source.file === source.file && (twin.line === line || !line));
    return first === faults[index];
  });
  return causes.length > 0 ? causes : faults;
}

function faultOf(root: string, compilation: Compilation, { fileName, message, stack = "" }: Reported): Fault {
  const frames = framesIn(root, compilation, stack);
  const isOwner = ({ source: { file } }: Frame): boolean =>
    compilation.unloaded.has(file) || !file.startsWith("includes/");
  const file = fileName?.replaceAll(sep, "/") ?? "The project";
  const frame = frames.find(isOwner) ?? { source: new Source(file, compilation.sources.get(file) ?? "") };
  const { source } = frame;
  const [inner] = frames;

  const unresolved = unresolvedIn(message);
  if (unresolved !== undefined) {
    const near = likeliestTable(unresolved, tablesOf(compilation.graph));
    const name = unresolved.slice(unresolved.lastIndexOf(".") + 1);
    const line =
      (frame.line && source.lineWith(name, [frame.line, Infinity])) ??
      source.lineWith(`(${name})`) ??
      source.lineWith(`,${name})`) ??
      source.lineWith(name) ??
      frame.line;
    const hint = near ? didYouMean(near) : "Mend the name, or declare the table.";
    return {
      source,
      line,
      unresolved,
      message: `Could not resolve "${unresolved}": no action has that name. ${hint}`,
    };
  }

  const cause = message.trim().replace(/\{"name":"(.*?)","schema":"(.*?)".*?\}/g, "$2.$1");
  // An include that throws an Error of its own says that it was called wrongly. Any other kind may be its own fault.
  const within =
    inner && inner.source.file !== source.file && !stack.startsWith("Error")
      ? ` (in ${inner.source.place(inner.line)})`
      : "";
  const near = suggestionFor(cause, source, compilation);
  return {
    source,
    line: lineOf(frame, cause),
    message: `${cause}${within}${near ? `${/[.?]$/.test(cause + within) ? "" : "."} ${didYouMean(near)}` : ""}`,
  };
}

/** The project's part of a stack, innermost first. A SQLX file runs as generated code, whose lines are not its own. */
function framesIn(root: string, { sources, scripts }: Compilation, stack: string): Frame[] {
  return stack
    .split(root + sep)
    .slice(1)
    .flatMap((rest): Frame | [] => {
      const [, path = "", row, column, caret] = /^(.*?):(\d+)(?::(\d+)|\n.*\n([ \t]*)\^)?/.exec(rest) ?? [];
      const file = path.replaceAll(sep, "/");
      const text = sources.get(file);
      if (text === undefined) return [];
      const [source, script] = [new Source(file, text), scripts.get(file)];
      if (!file.endsWith(".sqlx") || script === undefined) return { source, line: Number(row) || undefined };
      // The first line hands the config to Dataform.
      if (row === "1") return { source };
      const offset = offsetAt(script, Number(row), caret?.length ?? Number(column ?? 1) - 1);
      return { source, line: offset === undefined ? undefined : source.lineBehind(script, offset) };
    });
}

function unresolvedIn(message: string): string | undefined {
  const json =
    /^Could not resolve (.*)$|^Missing dependency detected: .*? depends on "(.*)" which does not exist$/.exec(
      message,
    );
  if (!json) return undefined;
  try {
    const target = JSON.parse(json[1] ?? json[2] ?? "") as string | { schema?: string; name?: string };
    return typeof target === "string" ? target : [target.schema, target.name].filter(Boolean).join(".");
  } catch {
    return json[1] ?? json[2];
  }
}

function tablesOf({
  tables = [],
  declarations = [],
  operations = [],
  assertions = [],
}: CompiledGraph): string[] {
  return [...tables, ...declarations, ...operations, ...assertions].map((each) =>
    nameOf(each.canonicalTarget ?? each.target),
  );
}

/** The word that an error is about. */
function subjectOf(message: string): string | undefined {
  const about = /(\w+) is not (?:defined|a function)|^Unrecognized action type: (\w+)|"([\w.]+)"/.exec(
    message,
  );
  return about?.slice(1).find(Boolean);
}

/** A call that spans lines is reported at its first, and a config has no line at all, so the subject is looked up. */
function lineOf({ source, line }: Frame, message: string): number | undefined {
  if (message.startsWith("Semi-colons")) return source.lineAt(source.text.lastIndexOf(";"));
  const config = source.config();
  const subject = subjectOf(message);
  if (line && (!config || line < config[0] || line > config[1])) return line;
  const cycle = /^Circular dependency/.test(message) ? [...message.matchAll(/(\w+)(?= >|\])/g)] : [];
  const inCycle = cycle
    .map(([, name]) => source.lineWith(`(${name})`) ?? source.lineWith(`,${name})`))
    .find(Boolean);
  const named = subject && source.lineWith(subject, [line ?? config?.[0] ?? 1, config?.[1] ?? Infinity]);
  return inCycle ?? (named || undefined) ?? line ?? config?.[0];
}

function suggestionFor(message: string, source: Source, { sources }: Compilation): string | undefined {
  const subject = subjectOf(message);
  if (!subject || /did you mean/i.test(message)) return undefined;
  const includes = [...sources].filter(([file]) => file.startsWith("includes/"));
  const texts = /is not a function/.test(message)
    ? [VOCABULARY, ...includes.map(([, text]) => text.match(/\w+(?=\s*[(=:,])/g)?.join(" ") ?? "")]
    : /is not defined/.test(message)
      ? [
          VOCABULARY,
          ...includes.map(([file]) => file),
          ...(source.text.match(/(?<=(?:const|let|var|function)\s)[^=(]+/g) ?? []),
        ]
      : [VOCABULARY, message.slice(message.indexOf(subject) + subject.length).replace(/https?:\S+/, "")];
  const words = texts.join(" ").match(/\w+/g) ?? [];
  const isKnown = !/is not/.test(message) && VOCABULARY.split(/\s+/).includes(subject);
  return isKnown ? undefined : likeliest(subject, words);
}
