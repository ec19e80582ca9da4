// Small random projects, and what happens to them. Every table, view and table macro has the columns id and v.
import fc from "fast-check";

const MODELS = ["table", "view", "stored view", "appended", "topped up", "merged", "sliced"] as const;
const MAKERS = ["makes table", "makes view", "makes table macro", "makes macro", "logs"] as const;

export interface Node {
  kind: (typeof MODELS)[number] | (typeof MAKERS)[number] | "changes rows" | "assertion";
  /** Which of the nodes before it it reads. */
  picks: number[];
  shape: "plus" | "var" | "total" | "filter" | "file";
  k: number;
  /** Whether it names its inputs with `ref()`, or else spells them out. */
  byRef: boolean;
  isProtected: boolean;
}

const node: fc.Arbitrary<Node> = fc.record({
  kind: fc.constantFrom(...MODELS, "table", "table", "view", ...MAKERS, "changes rows", "assertion"),
  picks: fc.array(fc.nat(20), { minLength: 1, maxLength: 2 }),
  shape: fc.constantFrom("plus", "plus", "plus", "var", "var", "total", "total", "filter", "filter", "file"),
  k: fc.integer({ min: 1, max: 9 }),
  byRef: fc.constantFrom(true, true, false),
  isProtected: fc.constantFrom(false, false, true),
});

const sometimes = <T>(arbitrary: fc.Arbitrary<T>, oneIn: number) =>
  fc.tuple(fc.nat(oneIn - 1), arbitrary).map(([draw, value]) => (draw === 0 ? value : undefined));

/** What changes before a run, and how the run is asked for. */
const event = fc.record({
  edit: sometimes(
    fc.record({
      at: fc.nat(20),
      k: fc.integer({ min: 1, max: 9 }),
      kind: sometimes(fc.constantFrom(...MODELS), 3),
    }),
    2,
  ),
  day: sometimes(fc.integer({ min: 1, max: 4 }), 2),
  file: sometimes(fc.integer({ min: 1, max: 9 }), 4),
  selection: sometimes(
    fc.record({ byTag: fc.boolean(), picks: fc.array(fc.nat(20), { minLength: 1, maxLength: 3 }) }),
    2,
  ),
  fullRefresh: sometimes(fc.constant(true), 10),
  disableAssertions: sometimes(fc.constant(true), 10),
});

export const sequences = fc.record({
  nodes: fc.array(node, { minLength: 3, maxLength: 7, size: "max" }).map(withSource),
  events: fc.array(event, { minLength: 3, maxLength: 4 }),
});

function withSource([first, ...rest]: Node[]): Node[] {
  return [{ ...first!, kind: first!.k % 3 === 0 ? "merged" : "table", shape: "var" }, ...rest];
}

export const isModel = ({ kind }: Node) => (MODELS as readonly string[]).includes(kind);
const hasRows = (each: Node) => each.kind !== "assertion" && each.kind !== "changes rows";

export function inputsOf(nodes: Node[], at: number): number[] {
  const wanted = nodes[at]!.kind === "changes rows" ? isModel : hasRows;
  const before = nodes.slice(0, at).flatMap((each, index) => (wanted(each) ? [index] : []));
  return before.length === 0
    ? []
    : [...new Set(nodes[at]!.picks.map((pick) => before.at(-1 - (pick % before.length))!))];
}

/** How one side spells a model's name, the var, and the file outside the lake. */
export interface Spelling {
  model(index: number): string;
  day: string;
  file: string;
}

export function queryOf(nodes: Node[], at: number, spelling: Spelling): string {
  const { shape, k } = nodes[at]!;
  const sources = inputsOf(nodes, at).map((index) => {
    const { kind } = nodes[index]!;
    if (kind === "makes macro") return `SELECT 1 AS id, o.n${index}(2) AS v`;
    const name = isModel(nodes[index]!) ? spelling.model(index) : `o.n${index}`;
    return `SELECT id, v FROM ${name}${kind === "makes table macro" ? "()" : ""}`;
  });
  if (shape === "var") sources.push(`SELECT ${spelling.day} AS id, ${spelling.day} * 10 AS v`);
  if (shape === "file") sources.push(`SELECT id, v FROM "${spelling.file}"`);
  const id = shape === "total" ? "id * 0 + 1" : "id";
  return `SELECT CAST(${id} AS INT) AS id, CAST((SUM(v) + ${k}) % 1000 AS BIGINT) AS v
    FROM (${sources.join(" UNION ALL ")}) AS input ${shape === "filter" ? `WHERE (v + ${k}) % 3 > 0` : ""} GROUP BY 1`;
}

/** An operation's statements, or an assertion's query. Both sides run the same ones. */
export function statementsOf(nodes: Node[], at: number, spelling: Spelling): string {
  const { kind, k } = nodes[at]!;
  const [name, query] = [`o.n${at}`, queryOf(nodes, at, spelling)];
  const target = spelling.model(inputsOf(nodes, at)[0]!);
  const changes = [
    `UPDATE ${target} SET v = v + ${k}`,
    `INSERT INTO ${target} VALUES (${k + 10}, ${k})`,
    `DELETE FROM ${target} WHERE id = ${spelling.day}`,
  ];
  return {
    "makes table": `CREATE OR REPLACE TABLE ${name} AS ${query}`,
    "makes view": `CREATE OR REPLACE VIEW ${name} AS ${query}`,
    "makes table macro": `CREATE OR REPLACE MACRO ${name}() AS TABLE ${query}`,
    "makes macro": `CREATE OR REPLACE MACRO ${name}(x) AS x * (SELECT COALESCE(MAX(v), 0) FROM (${query}))`,
    logs: `CREATE TABLE IF NOT EXISTS ${name} (id INT, v BIGINT); INSERT INTO ${name} ${query}`,
    "changes rows": changes[k % 3],
    assertion: `SELECT * FROM (${query}) WHERE v % 13 = 0`,
  }[kind as string]!;
}

export function toSqlx(nodes: Node[], at: number, file: string): string {
  const { kind, byRef, isProtected, shape } = nodes[at]!;
  const spelling = {
    model: (index: number) => (byRef ? `\${ref("n${index}")}` : `d.n${index}`),
    day: "${dataform.projectConfig.vars.day}",
    file,
  };
  // A statement that changes a model's table comes after all before it and before all after it, or there would be no
  // one right result. Apart from that, only what is named with ref() is a dependency.
  const inputs = inputsOf(nodes, at);
  const dependencies = nodes.slice(0, at).flatMap((each, index) => {
    const isOrdered = each.kind !== "assertion" && [kind, each.kind].includes("changes rows");
    return isOrdered || (byRef && inputs.includes(index) && !isModel(each)) ? [`n${index}`] : [];
  });
  const withConfig = (config: object, body: string) =>
    `config ${JSON.stringify({ ...config, tags: [`t${at}`], dependencies })}\n${body}\n`;

  if (!isModel(nodes[at]!))
    return withConfig(
      { type: kind === "assertion" ? kind : "operations" },
      statementsOf(nodes, at, spelling),
    );
  const query = queryOf(nodes, at, spelling);
  if (kind === "table" || kind === "view") return withConfig({ type: kind }, query);
  if (kind === "stored view") return withConfig({ type: "view", materialized: true }, query);
  if (kind === "sliced") {
    const first = inputs[0];
    if (first === undefined || !isModel(nodes[first]!) || shape === "total")
      return withConfig({ type: "table" }, query);
    const touched = `id IN (SELECT id FROM \\\`d.n${first}$changes\\\`)`;
    return withConfig(
      { type: "incremental" },
      `pre_operations { \${when(incremental(), \`DELETE FROM \${self()} WHERE ${touched}\`)} }
      SELECT * FROM (${query}) \${when(incremental(), \`WHERE ${touched}\`)}`,
    );
  }
  const config = {
    type: "incremental",
    protected: isProtected,
    ...(kind === "merged" && { uniqueKey: ["id"] }),
  };
  const onlyNew = "${when(incremental(), `WHERE id NOT IN (SELECT id FROM ${self()})`)}";
  return withConfig(config, `SELECT * FROM (${query}) ${kind === "topped up" ? onlyNew : ""}`);
}
