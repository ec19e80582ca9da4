// A Kaggle dataset, as one archive. The calls and the search for credentials are those of Kaggle's own client.
import { statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { DecantError } from "../../errors";
import { readIfPresent } from "../../lake/disk";
import { basic, request } from "./request";
import type { WebSource } from "./web";

const SIGN_IN = "set KAGGLE_API_TOKEN, or KAGGLE_USERNAME and KAGGLE_KEY, from kaggle.com/settings.";

/** A public dataset needs none. */
function findAuthorization(): string | undefined {
  const { KAGGLE_API_TOKEN: given, KAGGLE_USERNAME: user, KAGGLE_KEY: key, KAGGLE_CONFIG_DIR } = process.env;
  const home = join(homedir(), ".kaggle");
  const inFile = (path: string): string | undefined => readIfPresent(path)?.trim();
  const token = given
    ? isFile(given)
      ? inFile(given)
      : given.trim()
    : inFile(join(home, "access_token")) || inFile(join(home, "access_token.txt"));
  // fetch would quote a header that it cannot send.
  if (token && /[^!-~]/.test(token))
    throw new DecantError("The Kaggle token has a space or a line break in it.", `Copy it again: ${SIGN_IN}`);
  if (token) return `Bearer ${token}`;
  if (user && key) return basic(user, key);

  const path = join(KAGGLE_CONFIG_DIR || home, "kaggle.json");
  const text = inFile(path);
  if (!text) return undefined;
  try {
    const { username, key } = JSON.parse(text);
    return username && key ? basic(username, key) : undefined;
  } catch {
    throw new DecantError(`${path} is not JSON.`, `Download it again, or ${SIGN_IN}`);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function kaggleSource(shown: string): WebSource {
  const [, ownerSlug, datasetSlug, pinned] =
    /^kaggle:([\w-]+)\/(\w[\w.-]*)(?:\/versions\/(\d+))?$/.exec(shown) ?? [];
  if (!datasetSlug) {
    throw new DecantError(
      `${shown} is not of the form kaggle:owner/dataset or kaggle:owner/dataset/versions/N.`,
      "Take them from the dataset's page, as in kaggle:OWNER/DATASET.",
    );
  }
  const endpoint = (process.env.KAGGLE_API_ENDPOINT || "https://api.kaggle.com").replace(/\/$/, "");
  const authorization = findAuthorization();

  /** Kaggle may give an error's status in a JSON body alone. */
  const call = <T>(
    method: string,
    more: object,
    read: (response: Response, json: Record<string, unknown>) => Promise<T>,
  ): Promise<T> => {
    const url = new URL(`${endpoint}/v1/datasets.DatasetApiService/${method}`);
    return request(
      url,
      { shown, authorization, json: { ownerSlug, datasetSlug, ...more } },
      async (response) => {
        const type = response.headers.get("content-type") ?? "";
        const json = type.includes("application/json")
          ? ((await response.json().catch(() => ({}))) as Record<string, unknown>)
          : {};
        const status = Number(json.code) >= 400 ? Number(json.code) : response.status;
        if (status === 200 && !type.includes("text/html")) return read(response, json);
        if (!response.bodyUsed) await response.body?.cancel();
        throw new DecantError(
          status === 401 && authorization
            ? `Kaggle refused the credentials for ${shown}.`
            : `Kaggle did not give ${shown}: it answered ${status}.`,
          `Check the dataset's name. If it is private or has terms, accept them on its page, and ${SIGN_IN}`,
        );
      },
    );
  };

  return {
    shown,
    subject: shown,
    async get(validators, save) {
      const version = Number(
        pinned ?? (await call("GetDataset", {}, async (_, json) => json.currentVersionNumber)),
      );
      if (!(version > 0))
        throw new DecantError(`Kaggle names no version of ${shown}.`, "Check the dataset's page.");
      if (validators.version === String(version)) return undefined;
      return call("DownloadDataset", { datasetVersionNumber: version }, async (response) => {
        if (response.bodyUsed)
          throw new DecantError(`Kaggle sent no archive for ${shown}.`, "Try again later.");
        return save(response, { name: `${datasetSlug}.zip`, validators: { version: String(version) } });
      });
    },
  };
}
