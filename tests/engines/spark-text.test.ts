// The parts of the Spark engine that need no Spark. Nothing here opens a connection.
import { describe, expect, test } from "vitest";
import { parseAddress } from "../../src/engines/spark/connect/address";
import { plainWords } from "../../src/engines/spark/connect/failure";
import { toSpark } from "../../src/engines/spark/spelling";
import { DecantError } from "../../src/errors";

describe("a sort key gets NULLS LAST", () => {
  // ^ marks each place.
  test.each([
    "SELECT a, b FROM t ORDER BY a^, f(b, c) DESC^ LIMIT 3 OFFSET 1",
    "select * from t order\nby a nulls first, b desc nulls last, c^;",
    "SELECT sum(x) OVER (PARTITION BY p, q ORDER BY a^, b[0]^ RANGE BETWEEN 1 PRECEDING AND CURRENT ROW), y FROM t",
    "SELECT * FROM t WINDOW w AS (ORDER BY a^), v AS (ORDER BY b^) ORDER BY (SELECT max(c) FROM u ORDER BY 1^)^",
    "(SELECT a FROM t ORDER BY a^) UNION ALL SELECT b, c FROM u GROUP BY b, c",
    "SELECT * FROM t ORDER BY offset^, t.rows^, 1 + range^, CASE WHEN a THEN groups END^, `limit`^",
    "SELECT 'ORDER BY a', `order`, by FROM t",
    "SELECT listagg(a, ',') WITHIN GROUP (ORDER BY b^), c FROM t",
  ])("%s", (marked) => {
    expect(toSpark(marked.replaceAll("^", ""))).toBe(marked.replaceAll("^", " NULLS LAST"));
  });

  test("before a comment, not inside it", () => {
    expect(toSpark("SELECT a FROM t ORDER BY a -- why\n").trim()).toBe(
      "SELECT a FROM t ORDER BY a NULLS LAST",
    );
  });
});

describe("a Spark Connect address", () => {
  const refusalOf = (url: string, token?: string) => {
    try {
      return parseAddress(url, token);
    } catch (error) {
      expect(error).toBeInstanceOf(DecantError);
      return `${error.message} ${error.nextStep}`;
    }
  };

  test("has Spark's defaults, and passes on the parameters that it does not know", () => {
    expect(parseAddress("sc://spark.example", undefined)).toMatchObject({
      target: "spark.example:15002",
      tls: false,
    });
    const url =
      "sc://[::1]:443/;use_ssl=TRUE;user_id=a%3Bb;grpc_keepalive_enabled=false;grpc_max_message_size=9;x-pool=7";
    expect(parseAddress(url, undefined)).toEqual({
      target: "[::1]:443",
      loopback: true,
      tls: true,
      userId: "a;b",
      userAgent: "decant",
      maxMessageBytes: 9,
      headers: { "x-pool": "7" },
    });
  });

  test("carries a token in clear to loopback only", () => {
    for (const host of ["localhost", "127.0.0.1", "[::1]"])
      expect(parseAddress(`sc://${host}`, "secret").tls).toBe(false);
    for (const host of ["spark.example", "127.0.0.1.example", "localhost.example", "192.0.2.1"]) {
      expect(parseAddress(`sc://${host}`, "secret").tls).toBe(true);
      expect(parseAddress(`sc://${host}/;token=secret`, undefined).tls).toBe(true);
      expect(refusalOf(`sc://${host}/;use_ssl=false`, "secret")).toContain("in clear");
    }
  });

  test.each([
    "http://spark.example/;token=secret",
    "sc://spark.example/path;token=secret",
    "sc://spark.example:99999/;token=secret",
    "sc://user:secret@spark.example",
    "sc://spark.example/;secret",
    "sc://spark.example/;token=secret%zz",
    "sc://spark.example/;token=secret%0Amore",
    "sc://spark.example/;token=secret;use_ssl=yes",
    "sc://spark.example/;token=secret;session_id=1",
    "sc://spark.example/;authorization=secret;use_ssl=false",
    "",
  ])("that is wrong is refused without showing the token: %s", (url) => {
    expect(refusalOf(url)).toEqual(expect.not.stringContaining("secret"));
    expect(refusalOf(url)).toBeTypeOf("string");
  });
});

test("a failed task's message is its cause alone", () => {
  const message = `Job aborted due to stage failure: Task 0 in stage 3.0 failed 4 times, most recent failure: Lost task 0.3 in stage 3.0 (TID 9) (node executor 1): java.io.IOException: No space left on device
\tat java.base/java.io.FileOutputStream.writeBytes(Native Method)

Driver stacktrace:`;
  expect(plainWords(message)).toBe("No space left on device");
});
