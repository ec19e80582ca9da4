import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import protobuf from "protobufjs";
import descriptor from "protobufjs/ext/descriptor";
import { expect, test } from "vitest";
import { method } from "../../src/engines/spark/connect/protocol";
import { findSpark } from "../../src/engines/spark/installation";
import { describeOnSpark } from "./support/spark";

/** PySpark's generated modules each hold their .proto file, compiled. This prints it without importing them. */
const PRINT_DESCRIPTOR = `
import ast, sys
calls = [node for node in ast.walk(ast.parse(open(sys.argv[1]).read())) if isinstance(node, ast.Call)]
sys.stdout.buffer.write(next(call.args[0].value for call in calls if getattr(call.func, "attr", "") == "AddSerializedFile"))`;

/** Spark's names for the fields that we name otherwise. */
const THEIR_NAMES: Record<string, string[]> = {
  all: ["release_all"],
  allowed: ["reattachable"],
  arrow: ["data"],
  batch: ["arrow_batch"],
  client: ["client_type"],
  complete: ["result_complete"],
  createView: ["create_dataframe_view"],
  element: ["element_type"],
  files: ["data_source"],
  format: ["source"],
  id: ["user_id"],
  identity: ["common"],
  key: ["key_type"],
  options: ["request_options"],
  partitionBy: ["partitioning_columns"],
  partitions: ["num_partitions"],
  query: ["expression"],
  reattach: ["reattach_options"],
  scope: ["interrupt_type"],
  serverSessionId: ["client_observed_server_side_session_id", "server_side_session_id"],
  sql: ["expression_string"],
  text: ["version"],
  type: ["schema", "data_type"],
  user: ["user_context"],
  value: ["value_type"],
  varchar: ["var_char"],
  version: ["spark_version"],
  void: ["null"],
  write: ["write_operation"],
};

function sparkProtocol() {
  const python = [findSpark(), join(findSpark(), "python", "pyspark")].find((home) =>
    existsSync(join(home, "sql")),
  );
  const files = ["base", "commands", "expressions", "relations", "types"].map((name) => {
    const module = join(python!, "sql", "connect", "proto", `${name}_pb2.py`);
    return descriptor.FileDescriptorProto.decode(execFileSync("python3", ["-c", PRINT_DESCRIPTOR, module]));
  });
  const messages = new Map();
  const index = (prefix: string) => (message) => {
    messages.set(`${prefix}.${message.name}`, message);
    message.nestedType.forEach(index(`${prefix}.${message.name}`));
  };
  files.flatMap((file) => file.messageType).forEach(index(".spark.connect"));
  return { messages, methods: files[0].service[0].method };
}

describeOnSpark("the installed Spark's protocol", () => {
  test("has every field that we use, under the same number and type", () => {
    const { messages, methods } = sparkProtocol();
    const { Type, Label } = descriptor.FieldDescriptorProto;
    const seen = new Set<string>();
    const compare = (ours: protobuf.Type, theirName: string) => {
      if (seen.has(ours.name + theirName)) return;
      seen.add(ours.name + theirName);
      for (const field of ours.fieldsArray) {
        const theirs = messages.get(theirName).field.find(({ number }) => number === field.id);
        const snakeCase = field.name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
        const inner = field.resolve().resolvedType;
        const type = inner instanceof protobuf.Enum ? "enum" : inner || field.map ? "message" : field.type;
        expect([snakeCase, ...(THEIR_NAMES[field.name] ?? [])], field.fullName).toContain(theirs?.name);
        expect(theirs.type, field.fullName).toBe(Type[`TYPE_${type.toUpperCase()}`]);
        expect(theirs.label === Label.LABEL_REPEATED, field.fullName).toBe(field.repeated || field.map);
        if (inner instanceof protobuf.Type) compare(inner, theirs.typeName);
      }
    };

    const used = [
      "Config",
      "AnalyzePlan",
      "ExecutePlan",
      "ReattachExecute",
      "ReleaseExecute",
      "Interrupt",
      "ReleaseSession",
      "FetchErrorDetails",
    ] as const;
    for (const name of used) {
      const theirs = methods.find((each) => each.name === name);
      compare(method(name).request, theirs.inputType);
      compare(method(name).response, theirs.outputType);
    }
    expect(seen.size).toBeGreaterThan(50);
  });
});
