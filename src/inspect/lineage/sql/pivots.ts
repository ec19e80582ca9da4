import { flowOf } from "./expressions";
import { acting, from, merged, type Flow } from "./flow";
import { ANY_VALUE } from "./parser";
import { everything, same, without, type Field, type Relation, type Unlisted } from "./relation";
import type { Scope } from "./scope";
import { columnsOf } from "./stars";
import { allIn, type Expression, type Pivot } from "./syntax";

/** PIVOT or UNPIVOT, of the scope's input. */
export function tracePivot(scope: Scope, pivot: Pivot): Promise<Relation> {
  return pivot.unpivot_names.length > 0 ? lengthened(scope, pivot) : widened(scope, pivot);
}

const columnRef = (name: string): Expression => ({
  class: "COLUMN_REF",
  type: "",
  alias: "",
  column_names: [name],
});

function namesIn(expressions: Expression[]): string[] {
  return expressions.flatMap(allIn).flatMap((each) => each.column_names ?? []);
}

function others({ input }: Scope, used: string[]): Pick<Relation, "fields" | "unlisted"> {
  return {
    fields: input.fields.filter(({ name }) => !used.some((each) => same(each, name))),
    unlisted: without(input.unlisted, used),
  };
}

async function widened(scope: Scope, { aggregates, groups, pivots }: Pivot): Promise<Relation> {
  const keys = pivots.flatMap((each) => each.pivot_expressions);
  const kept =
    groups.length > 0
      ? { fields: [] as Field[], unlisted: [] }
      : others(scope, namesIn([...keys, ...aggregates]));
  for (const name of groups) kept.fields.push({ name, flow: await flowOf(scope, columnRef(name)) });

  const chosenBy = acting("grouping", await flowOf(scope, ...keys));
  const measures: { suffix: string; flow: Flow }[] = [];
  for (const aggregate of aggregates) {
    const name = aggregate.alias || (aggregates.length > 1 ? await scope.around.parser.spell(aggregate) : "");
    measures.push({ suffix: name && `_${name}`, flow: merged(await flowOf(scope, aggregate), chosenBy) });
  }
  const labels = pivots.reduce<string[][]>(
    (so, { entries }) =>
      so.flatMap((start) =>
        entries.map(({ alias, values }) => [
          ...start,
          alias || values.map(({ value }) => String(value ?? "NULL")).join("_"),
        ]),
      ),
    [[]],
  );
  const rows = merged(scope.input.rows, acting("grouping", everything(kept)));
  if (labels.length > 0 && !labels.flat().includes(ANY_VALUE)) {
    const fields = labels.flatMap((label) =>
      measures.map(({ suffix, flow }) => ({ name: label.join("_") + suffix, flow })),
    );
    return { fields: [...kept.fields, ...fields], unlisted: kept.unlisted, rows };
  }
  const found: Unlisted = {
    named: (name) => measures.find(({ suffix }) => name.toLowerCase().endsWith(suffix.toLowerCase()))?.flow,
    all: merged(...measures.map(({ flow }) => flow)),
    isFromData: true,
  };
  return { fields: kept.fields, unlisted: [...kept.unlisted, found], rows };
}

async function lengthened(
  scope: Scope,
  { pivots, unpivot_names: names, include_nulls }: Pivot,
): Promise<Relation> {
  const flows = names.map((): Flow[] => []);
  const used: string[] = [];
  for (const { values, star_expr: item } of pivots[0]!.entries) {
    const items = item
      ? item.function_name === "row"
        ? item.children!
        : [item]
      : values.map(({ value }) => columnRef(String(value)));
    for (const [index, each] of items.entries()) {
      const columns = await columnsOf(scope, each, false);
      flows[index]?.push(everything(columns));
      used.push(...namesIn([each]), ...columns.fields.map(({ name }) => name));
    }
  }
  const values = names.map((name, index) => ({ name, flow: merged(...flows[index]!) }));
  const labels = pivots[0]!.unpivot_names.map((name) => ({ name, flow: from("generator", "UNPIVOT") }));
  const kept = others(scope, used);
  const present = include_nulls ? undefined : acting("filter", ...values.map(({ flow }) => flow));
  return { ...kept, fields: [...kept.fields, ...labels, ...values], rows: merged(scope.input.rows, present) };
}
