// Posts a failure or a warning to a webhook. An error's own words can quote a row, so the text is made only of names
// and counts. The address is a secret, so no message repeats it.
import { codeOf, DecantError } from "../errors";
import type { CheckResult, RunResult } from "../run/result";
import { counted, printWarning } from "./output";

const MOST_LINES = 15;
const PATIENCE_MS = 10_000;

export type Outcome = Partial<Pick<RunResult, "runId" | "checks" | "files" | "warnings" | "error">> & {
  command: "run" | "audit";
  lake: string;
  hasFailed: boolean;
  export?: { status: string };
};

/** Never throws, and leaves the exit status as it is. */
export async function notify(address: string, outcome: Outcome): Promise<void> {
  const text = textOf(outcome);
  if (!text) return;
  try {
    const response = await fetch(...requestOf(address, text));
    await response.body?.cancel();
    if (!response.ok) throw new DecantError(`the server answered ${response.status}`);
  } catch (error) {
    const { name, cause } = error as Error;
    const why =
      name === "TimeoutError" ? "the server did not answer" : (codeOf(cause) ?? "the request failed");
    printWarning(`The notification was not sent: ${error instanceof DecantError ? error.message : why}.`);
  }
}

function requestOf(address: string, text: string): [URL, RequestInit] {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new DecantError("--notify takes an http or https address");
  const headers: Record<string, string> = { "content-type": "application/json" };
  if (url.username) {
    const login = [url.username, url.password].map(decodeURIComponent).join(":");
    headers.authorization = `Basic ${Buffer.from(login).toString("base64")}`;
    url.username = url.password = "";
  }
  // Slack reads <…> as a link or a mention unless these three are escaped.
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const body = JSON.stringify({ text: escaped, mrkdwn: false, unfurl_links: false });
  return [
    url,
    { method: "POST", headers, body, redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) },
  ];
}

function textOf({
  command,
  lake,
  runId,
  hasFailed,
  error,
  checks = [],
  files = [],
  warnings = [],
  export: exported,
}: Outcome): string | undefined {
  const isFailure = (check: CheckResult): boolean => Boolean(check.error) || check.action === "fail";
  const found = checks.filter((check) => check.error || check.rowsFailed > 0);
  const failures = [
    ...files.flatMap(({ file, status }) => (status === "failed" ? `${file} could not be read.` : [])),
    ...found.filter(isFailure).map(lineOf),
    ...(exported?.status === "failed"
      ? ["The lake is up to date, but its export is not. Its output has the cause."]
      : []),
  ];
  const place = /^[^\s:,]+\.(sqlx|sql|js|ya?ml)(, line \d+)?(?=[:,])/m.exec(error?.message ?? "")?.[0];
  if (hasFailed && failures.length === 0)
    failures.push(`It stopped${place ? ` at ${place}` : ""}. Its output has the cause.`);
  const lines = [
    ...failures.map((line) => `Failed: ${line}`),
    ...[
      ...found.filter((check) => !isFailure(check)).map(lineOf),
      ...files.flatMap(({ file, rowsMalformed: n }) =>
        n > 0 ? `${file} has ${counted(n, "malformed row")}.` : [],
      ),
      ...(warnings.length > 0 ? [`Its output has ${counted(warnings.length, "other warning")}.`] : []),
    ].map((line) => `Warning: ${line}`),
  ];
  if (lines.length === 0) return undefined;
  const subject =
    command === "run" ? `run${runId ? ` ${runId}` : ""}` : `the audit${runId ? ` of run ${runId}` : ""}`;
  const more = lines.length > MOST_LINES ? [`… and ${lines.length - MOST_LINES} more.`] : [];
  const title = `Decant: ${subject} ${hasFailed ? "failed" : "has warnings"} in ${lake}`;
  return [title, ...lines.slice(0, MOST_LINES), ...more]
    .map((line) => line.replace(/\p{Cc}/gu, " "))
    .join("\n");
}

function lineOf({ model, rule, action, rowsFailed, message, error }: CheckResult): string {
  if (error) return `${model}: ${rule} could not be checked.`;
  return (
    message ??
    `${model}: ${counted(rowsFailed, "row")} broke ${rule}${action === "drop" ? " and went to quarantine" : ""}.`
  );
}
