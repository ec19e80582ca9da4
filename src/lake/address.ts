// Tells an address, such as s3://bucket/prefix, from a folder. Every run loads this file, so it imports no cloud code.
import { readFileSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import { DecantError } from "../errors";

export interface BucketAddress {
  service: "s3" | "azure";
  /** As it is shown and remembered: with no slash at its end. */
  url: string;
  /** Or the container. */
  bucket: string;
  /** Empty, or with a slash at its end. */
  prefix: string;
  /** An abfss:// address names its storage account, and the cloud that has it. */
  account?: { name: string; suffix: string };
}

/** A scheme has two letters or more, as one letter is a drive on Windows. */
export function isAddress(location: string): boolean {
  return /^([a-z][a-z\d+.-]+:\/\/|kaggle:)/i.test(location);
}

export function isBucketAddress(location: string): boolean {
  return /^(s3a?|az|abfss):\/\//i.test(location);
}

/** A folder's absolute path, or a bucket's address in its one spelling. */
export function resolveLake(location: string): string {
  return isAddress(location) ? parseBucketAddress(location).url : resolve(location);
}

/** The hosts are Microsoft's own, so that no address can send a token elsewhere. */
const ABFSS =
  /^([a-z\d$][a-z\d-]*)@([a-z\d]+)\.(?:dfs|blob)\.(core\.(?:windows|usgovcloudapi)\.net|core\.chinacloudapi\.cn)$/;

/** Its errors do not repeat the address, which may have a password in it. */
export function parseBucketAddress(location: string): BucketAddress {
  const [, written = "", authority = "", path = ""] = /^([^:]+):\/*([^/]*)\/?([^]*)$/.exec(location) ?? [];
  const scheme = written.toLowerCase().replace("s3a", "s3");
  if (!isBucketAddress(location)) {
    throw new DecantError(
      `A lake cannot be kept at an address that starts with ${written}:`,
      "Give --lake a folder, s3://bucket/prefix, az://container/prefix or abfss://container@account.dfs.core.windows.net/prefix.",
    );
  }
  const [, container, name, suffix] = (scheme === "abfss" && ABFSS.exec(authority)) || [];
  const parts = path.split("/").filter(Boolean);
  const isPlain = container !== undefined || (scheme !== "abfss" && /^[\w$][\w.-]*$/.test(authority));
  if (!isPlain || parts.some((part) => /^\.\.?$|[?#\\\p{Cc}]/u.test(part))) {
    const form = { s3: "bucket", az: "container" }[scheme] ?? "container@account.dfs.core.windows.net";
    throw new DecantError(
      `That ${scheme}:// address is not of the form ${scheme}://${form}/prefix.`,
      "Leave out any key, port, query or `..`. Credentials and endpoints come from the environment.",
    );
  }
  return {
    service: scheme === "s3" ? "s3" : "azure",
    url: [`${scheme}://${authority}`, ...parts].join("/"),
    bucket: container ?? authority,
    prefix: parts.map((part) => `${part}/`).join(""),
    ...(name && suffix && { account: { name, suffix } }),
  };
}

/**
 * What a lake calls a project. On disk that is the way from one to the other. A bucket is reached from many machines,
 * each with the project in a place of its own, so there it is the name in package.json, or else the folder's.
 */
export function projectKey(lake: string, project: string): string {
  if (!isAddress(lake)) return relative(lake, project);
  try {
    const { name } = JSON.parse(readFileSync(join(project, "package.json"), "utf8"));
    if (name && typeof name === "string") return name;
  } catch {
    // A Dataform project need not have one.
  }
  return basename(resolve(project));
}

/** The whole address behind each one that is shown with `?…` or without its user. */
const withSecrets = new Map<string, string>();

/** A landing's address as it is shown and remembered. A web address loses its user and query, which may be secret. */
export function publicAddress(address: string): string {
  if (isBucketAddress(address)) return parseBucketAddress(address).url;
  if (/^kaggle:/i.test(address)) return address.replace(/^kaggle:\/*/i, "kaggle:").replace(/\/$/, "");
  if (address.endsWith("?…")) return address;
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
    throw new DecantError(
      `Landing files cannot be read from that ${address.slice(0, address.indexOf(":"))}: address.`,
      "Give --landing a folder, s3://…, az://…, abfss://…, https://… or kaggle:owner/dataset.",
    );
  }
  const { origin, pathname, search, username, password } = new URL(address);
  const shown = origin + pathname + (search ? "?…" : "");
  if (search || username || password) withSecrets.set(shown, address);
  return shown;
}

/** The address to ask, for one that `publicAddress` gave. */
export function wholeAddress(shown: string): string {
  if (!shown.endsWith("?…") || withSecrets.has(shown)) return withSecrets.get(shown) ?? shown;
  throw new DecantError(
    `The lake does not keep the query of ${shown}, which may hold a credential.`,
    "Give the whole address again with --landing.",
  );
}
