// The command and the report's page both walk this graph, so this file uses nothing of Node's.

/** How one node acts on another. All but `value` are indirect, and `rows` only passes on what decides a table's rows. */
export type How =
  | "value"
  | "rows"
  | "filter"
  | "join"
  | "grouping"
  | "window"
  | "sort"
  | "unnest"
  | "drop rule"
  | "dedupe"
  | "notation"
  | "not traced";

export interface ColumnNode {
  /** `rows` stands for which rows a table has, and so acts on all of its columns. */
  kind: "column" | "header" | "rows" | "generator" | "untraced";
  /** As `schema.table`. A header's is its landing source. */
  table: string;
  /** The column or header, what generates the value, or why tracing stops. */
  name: string;
  /** For a header: the other ones that its contract accepts, and the files or else their patterns. */
  aliases?: string[];
  files?: string[];
  /** Each by its index in the graph. */
  inputs: [node: number, how: How][];
}

/** Tables come in dependency order, and their columns in their own. */
export type ColumnGraph = ColumnNode[];

/** What lies on one side of a column. */
export interface Side {
  /** The next nodes that a value comes from, or goes to. */
  next(node: number): number[];
  direct: number[];
  /** The columns and headers that are not direct, each with how the upstream one of the two acts. */
  indirect: Map<number, How[]>;
  untraced: number[];
  /** Every node on the way. */
  all: Set<number>;
}

export function sideOf(graph: ColumnGraph, start: number, side: "upstream" | "downstream"): Side {
  const links = side === "upstream" ? graph.map((node) => node.inputs) : reversed(graph);
  const reached = new Map<number, Set<How>>();
  const queue: ColumnNode["inputs"] = [[start, "value"]];
  for (const [node, so] of queue) {
    for (const [next, link] of links[node]!) {
      const isNearer = side === "upstream" ? link !== "value" && link !== "rows" : so === "value";
      const how = isNearer || so === "value" ? link : so;
      const hows = reached.get(next) ?? new Set();
      if (!hows.has(how)) queue.push([next, how]);
      reached.set(next, hows.add(how));
    }
  }
  reached.delete(start);
  const nodes = [...reached.keys()].sort((a, b) => a - b);
  const isDirect = (node: number): boolean => reached.get(node)!.has("value");
  const indirect = nodes.filter((node) => !isDirect(node) && /^(column|header)$/.test(graph[node]!.kind));
  return {
    next: (node) => links[node]!.flatMap(([next, how]) => (how === "value" && next !== node ? next : [])),
    direct: nodes.filter(isDirect),
    indirect: new Map(indirect.map((node) => [node, [...reached.get(node)!].sort()])),
    untraced: nodes.filter((node) => graph[node]!.kind === "untraced"),
    all: new Set(nodes),
  };
}

function reversed(graph: ColumnGraph): ColumnNode["inputs"][] {
  const readers = graph.map((): ColumnNode["inputs"] => []);
  graph.forEach(({ inputs }, reader) =>
    inputs.forEach(([input, how]) => readers[input]!.push([reader, how])),
  );
  return readers;
}

/** A side's indirect columns, by table and then by how they act. The nearest table comes first. */
export function byTable(
  graph: ColumnGraph,
  { indirect }: Side,
  side: "upstream" | "downstream",
): { table: string; title: string; groups: [how: string, nodes: number[]][] }[] {
  const tables = new Map<string, Map<string, number[]>>();
  for (const [node, hows] of indirect) {
    const groups = tables.get(graph[node]!.table) ?? new Map<string, number[]>();
    const how = hows.join(", ");
    tables.set(graph[node]!.table, groups.set(how, [...(groups.get(how) ?? []), node]));
  }
  const all = [...tables].map(([table, groups]) => {
    const { files } = graph[[...groups.values()][0]![0]!]!;
    return { table, title: files ? `Headers in ${filesText(files)}` : table, groups: [...groups] };
  });
  return side === "upstream" ? all.reverse() : all;
}

/** A name that no other node has. */
export function idOf({ kind, table, name }: ColumnNode): string {
  return kind === "column" || kind === "header"
    ? `${table}.${name}`
    : `${table} (${kind}${name && `: ${name}`})`;
}

export function describe(node: ColumnNode): string {
  const { kind, table, name, aliases = [], files = [] } = node;
  if (kind === "header")
    return `${[name, ...aliases].map((each) => `"${each}"`).join(" or ")} in ${filesText(files)}`;
  if (kind === "generator") return `generated: ${name}`;
  if (kind === "untraced") return `not traced: ${name}`;
  return kind === "rows" ? `rows of ${table}` : idOf(node);
}

function filesText(files: string[]): string {
  return files.length > 3
    ? `${files.slice(0, 2).join(", ")} and ${files.length - 2} more files`
    : files.join(", ");
}
