import protobuf from "protobufjs";

/**
 * The part of Spark Connect that Decant speaks. Only field numbers and wire types travel, so the names are
 * ours, and Spark's messages of one shape share a definition. tests/spark/protocol.test.ts holds the numbers
 * against the installed Spark.
 */
const DEFINITIONS = `
syntax = "proto3";

message Empty {}
message User { string id = 1; }

message Plan { Relation root = 1; Command command = 2; }
message Relation {
  Identity identity = 1; Read read = 2; Project project = 3; Filter filter = 4; Sql sql = 10;
  Repartition repartition = 17;
}
message Identity { int64 planId = 2; }
message Sql { string query = 1; }
message Read { Files files = 2; }
message Files { string format = 1; string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
message Project { Relation input = 1; repeated Expression expressions = 3; }
message Filter { Relation input = 1; Expression condition = 2; }
message Expression { Sql sql = 4; }
message Repartition { Relation input = 1; int32 partitions = 2; }
message Command { Write write = 2; CreateView createView = 3; }
message CreateView { Relation input = 1; string name = 2; bool replace = 4; }
message Write {
  Relation input = 1; string format = 2; string path = 3; repeated string partitionBy = 7;
  map<string, string> options = 9;
}

message DataType {
  oneof kind {
    Empty void = 1; Empty binary = 2; Empty boolean = 3; Empty byte = 4; Empty short = 5; Empty integer = 6;
    Empty long = 7; Empty float = 8; Empty double = 9; Decimal decimal = 10; Empty string = 11;
    Empty char = 12; Empty varchar = 13; Empty date = 14; Empty timestamp = 15; Empty timestampNtz = 16;
    Empty dayTimeInterval = 19; Array array = 20; Struct struct = 21; Map map = 22;
  }
}
message Decimal { int32 scale = 1; int32 precision = 2; }
message Array { DataType element = 1; }
message Map { DataType key = 1; DataType value = 2; }
message Struct { repeated Field fields = 1; }
message Field { string name = 1; DataType type = 2; }

message ConfigRequest {
  string sessionId = 1; User user = 2; ConfigOperation operation = 3; string client = 4; string serverSessionId = 8;
}
message ConfigOperation { Settings set = 1; }
message Settings { map<string, string> pairs = 1; }
message ConfigResponse { string serverSessionId = 4; }

message AnalyzePlanRequest {
  string sessionId = 1; User user = 2; string client = 3; SchemaRequest schema = 4; Empty version = 10;
  string serverSessionId = 17;
}
message SchemaRequest { Plan plan = 1; }
message AnalyzePlanResponse { SchemaResponse schema = 2; Version version = 8; }
message SchemaResponse { DataType type = 1; }
message Version { string text = 1; }

message ExecutePlanRequest {
  string sessionId = 1; User user = 2; Plan plan = 3; string client = 4; repeated RequestOption options = 5;
  string operationId = 6; string serverSessionId = 8;
}
message RequestOption { Reattach reattach = 1; }
message Reattach { bool allowed = 1; }
message ExecutePlanResponse { Batch batch = 2; string responseId = 13; Empty complete = 14; }
message Batch { bytes arrow = 2; }

message ReattachExecuteRequest {
  string sessionId = 1; User user = 2; string operationId = 3; string client = 4; string lastResponseId = 5;
  string serverSessionId = 6;
}
message ReleaseExecuteRequest {
  string sessionId = 1; User user = 2; string operationId = 3; string client = 4; Empty all = 5;
  string serverSessionId = 7;
}
message InterruptRequest {
  string sessionId = 1; User user = 2; string client = 3; Scope scope = 4; string serverSessionId = 7;
}
enum Scope { UNSPECIFIED = 0; ALL = 1; }
message ReleaseSessionRequest { string sessionId = 1; User user = 2; string client = 3; }

message FetchErrorDetailsRequest {
  string sessionId = 1; User user = 2; string errorId = 3; string client = 4; string serverSessionId = 5;
}
message FetchErrorDetailsResponse { repeated Failure errors = 2; }
message Failure { string message = 2; }
`;

export const MESSAGES = protobuf.parse(DEFINITIONS, { keepCase: true }).root;

export interface Relation {
  /** Lets the server reuse its analysis when the same relation comes again. */
  identity?: { planId: number };
  sql?: { query: string };
  read?: { files: { format: string; schema?: string; options: Record<string, string>; paths: string[] } };
  project?: { input: Relation; expressions: { sql: { query: string } }[] };
  filter?: { input: Relation; condition: { sql: { query: string } } };
  repartition?: { input: Relation; partitions: number };
}

export interface Write {
  input: Relation;
  format: string;
  path: string;
  partitionBy: string[];
  options: Record<string, string>;
}

export type Plan =
  | { root: Relation }
  | { command: { write: Write } | { createView: { input: Relation; name: string; replace: boolean } } };

export interface SparkField {
  name: string;
  type: SparkType;
}

export interface SparkType {
  /** The name of the field that is set. There is none for a type that the lake cannot hold. */
  kind?: string;
  decimal?: { precision: number; scale: number };
  array?: { element: SparkType };
  map?: { key: SparkType; value: SparkType };
  struct?: { fields: SparkField[] };
}

export interface ExecuteResponse {
  responseId: string;
  batch: { arrow: Uint8Array } | null;
  complete: object | null;
}

export interface Responses {
  Config: { serverSessionId: string };
  AnalyzePlan: { schema: { type: SparkType }; version: { text: string } };
  ExecutePlan: ExecuteResponse;
  ReattachExecute: ExecuteResponse;
  ReleaseExecute: object;
  Interrupt: object;
  ReleaseSession: object;
  /** The error itself, then its cause, and so on. */
  FetchErrorDetails: { errors: { message: string }[] };
}

export type MethodName = keyof Responses;

const RESPONSE_MESSAGES: Partial<Record<MethodName, string>> = {
  Config: "ConfigResponse",
  AnalyzePlan: "AnalyzePlanResponse",
  ExecutePlan: "ExecutePlanResponse",
  ReattachExecute: "ExecutePlanResponse",
  FetchErrorDetails: "FetchErrorDetailsResponse",
};

/** Where a method is, and how its messages become bytes and back. */
export function method<M extends MethodName>(name: M) {
  const request = MESSAGES.lookupType(`${name}Request`);
  const response = MESSAGES.lookupType(RESPONSE_MESSAGES[name] ?? "Empty");
  return {
    path: `/spark.connect.SparkConnectService/${name}`,
    request,
    response,
    encode: (message: object) => Buffer.from(request.encode(request.fromObject(message)).finish()),
    decode: (bytes: Buffer) => response.decode(bytes) as unknown as Responses[M],
  };
}
