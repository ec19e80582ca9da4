import { acting, from, linksOf, merged, NOTHING, type Flow } from "./flow";
import { traceQuery } from "./queries";
import { anyOf, everything, isListed, opaque, type Field, type Relation, type Value } from "./relation";
import { partOf, resolve, type Scope } from "./scope";
import { starColumns } from "./stars";
import { partsOf, textOf, type Expression, type Star } from "./syntax";

/** Elsewhere, `a -> b` reads JSON. */
const TAKES_LAMBDA = /^((list|array)_)?(transform|apply|filter|reduce)$/;
/** These give a value of their own, whatever their arguments. */
const COUNTER = /^(count|ntile|nextval|currval)$/;
const DEEPEST_MACRO = 20;

/** A column that a star has been replaced with. */
export type Expanded = Expression & { class: "EXPANDED"; expanded: () => Value };

export async function flowOf(scope: Scope, ...expressions: (Expression | null | undefined)[]): Promise<Flow> {
  const flows: Flow[] = [];
  for (const each of expressions) {
    if (each && each.class !== "CONSTANT") flows.push((await valueOf(scope, each)).flow);
  }
  return flows.length > 0 ? merged(...flows) : NOTHING;
}

export async function valueOf(scope: Scope, expression: Expression): Promise<Value> {
  const { children = [], column_names: path = [] } = expression;
  switch (expression.class) {
    case "EXPANDED":
      return (expression as Expanded).expanded();
    case "COLUMN_REF":
      return (
        resolve(scope, path) ?? { flow: scope.around.untraced(`no input has a column ${path.join(".")}`) }
      );
    case "POSITIONAL_REFERENCE":
      return (
        (isListed(scope.input) && scope.input.fields[expression.index! - 1]) || { flow: anyOf(scope.input) }
      );
    case "STAR":
      return { flow: everything(await starColumns(scope, expression as Star)) };
    case "SUBQUERY": {
      const inner = await traceQuery(scope, expression.subquery!.node, false);
      const selected =
        expression.subquery_type === "EXISTS" ? from("generator", "EXISTS") : everything(inner);
      return { flow: merged(await flowOf(scope, expression.child), selected, inner.rows) };
    }
    case "WINDOW": {
      const value = await flowOf(scope, ...children, ...partsOf([defaultOf(expression)]));
      const frame = partsOf(expression).filter(
        (part) => !children.includes(part) && part !== defaultOf(expression),
      );
      return {
        flow: merged(orGenerated(expression, value), acting("window", await flowOf(scope, ...frame))),
      };
    }
    case "FUNCTION":
      return callOf(scope, expression);
    default:
      if (!/^(STRUCT|ARRAY)_EXTRACT$/.test(expression.type))
        return { flow: await flowOf(scope, ...partsOf(expression)) };
      return extracted(scope, children);
  }
}

const defaultOf = (window: Expression): Expression | undefined =>
  (window as { default_expr?: Expression }).default_expr;

async function extracted(scope: Scope, [whole, key]: Expression[]): Promise<Value> {
  const part = partOf(await valueOf(scope, whole!), textOf(key));
  return { ...part, flow: merged(part.flow, await flowOf(scope, key)) };
}

async function callOf(scope: Scope, call: Expression): Promise<Value> {
  const { function_name: name = "", children = [], catalog, schema } = call;
  const expanded = await expandMacro(scope, call);
  if (expanded)
    return { parts: expanded.fields[0]?.parts, flow: merged(everything(expanded), expanded.rows) };
  if (name === "struct_extract" && children.length === 2) return extracted(scope, children);
  if (name === "getvariable") {
    const variable = scope.around.variable(textOf(children[0]) ?? "");
    return { flow: variable ?? scope.around.untraced("it reads a variable that the action does not set") };
  }
  if (name === "struct_pack" && children.every((child) => child.alias || child.column_names)) {
    const parts: Field[] = [];
    for (const child of children)
      parts.push({ ...(await valueOf(scope, child)), name: child.alias || child.column_names!.at(-1)! });
    return { flow: merged(...parts.map((part) => part.flow)), parts };
  }

  // In `name.upper()`, the first argument parses as a schema.
  const path = [catalog, schema].filter((part): part is string => Boolean(part));
  const flows = [path.length > 0 && schema !== "main" ? resolve(scope, path)?.flow : undefined];
  for (const child of children) {
    const isLambda = child.class === "LAMBDA" && TAKES_LAMBDA.test(name);
    flows.push(await (isLambda ? lambdaFlow(scope, child) : flowOf(scope, child)));
  }
  return {
    flow: merged(
      orGenerated(call, merged(...flows)),
      call.filter ? acting("filter", await flowOf(scope, call.filter)) : undefined,
      acting("sort", await flowOf(scope, ...partsOf(call.order_bys))),
    ),
  };
}

/** Its parameters stand for items of a list, which is an argument of the same call. */
function lambdaFlow(scope: Scope, { lhs, expr }: Expression): Promise<Flow> {
  const names = (lhs?.children ?? [lhs]).flatMap((each) => each?.column_names ?? []);
  const parameters = [...names.map((name) => ({ name, flow: NOTHING })), ...scope.parameters];
  return flowOf({ ...scope, parameters }, expr);
}

function orGenerated({ function_name: name = "", children = [] }: Expression, flow: Flow): Flow {
  const makesValue = COUNTER.test(name) || (children.length === 0 && name !== "list_value");
  if (!makesValue || linksOf(flow).some(({ how }) => how === "value")) return flow;
  return merged(flow, from("generator", /^count(_star)?$/.test(name) ? "count(*)" : `${name}()`));
}

/** What a call gives, if it is a macro's. A scalar macro gives one column. */
export async function expandMacro(scope: Scope, call: Expression): Promise<Relation | undefined> {
  const { function_name: name = "", schema = "" } = call;
  const { around } = scope;
  const isChained = schema !== "" && !around.macro(schema, name);
  const overloads = around.macro(isChained ? "" : schema, name);
  if (!overloads) return undefined;
  const subject = {
    class: "COLUMN_REF",
    type: "",
    alias: "",
    column_names: [call.catalog ?? "", schema].filter(Boolean),
  };
  const given = [...(isChained ? [subject] : []), ...(call.children ?? [])];
  const macro =
    typeof overloads !== "string" &&
    scope.depth < DEEPEST_MACRO &&
    overloads.find(({ parameters: { length }, defaults }) => {
      return given.length <= length && given.length >= length - Object.keys(defaults).length;
    });
  if (!macro) {
    const reason = typeof overloads === "string" ? overloads : `the macro ${name} cannot be followed`;
    return opaque(merged(await flowOf(scope, ...given), around.untraced(reason)));
  }
  const parameters: Field[] = [];
  for (const [index, parameter] of macro.parameters.entries()) {
    const named = given.find(({ alias }) => alias.toLowerCase() === parameter);
    const argument = named ?? (given[index]?.alias === "" ? given[index] : macro.defaults[parameter]);
    parameters.push({ ...(argument ? await valueOf(scope, argument) : { flow: NOTHING }), name: parameter });
  }
  return traceQuery({ ...scope, parameters, depth: scope.depth + 1 }, macro.body);
}
