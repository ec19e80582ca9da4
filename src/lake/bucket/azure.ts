import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import type { BlobItem, ContainerClient } from "@azure/storage-blob";
import { DecantError } from "../../errors";
import { loadOptional } from "../../optional";
import type { BucketAddress } from "../address";
import { type Entry, type Failure, kindOfStatus, type Service } from "./service";

const PACKAGES = ["@azure/storage-blob", "@azure/identity"];
const HINT =
  "Set AZURE_STORAGE_CONNECTION_STRING, or AZURE_STORAGE_ACCOUNT with AZURE_STORAGE_KEY or " +
  "AZURE_STORAGE_SAS_TOKEN, or name the account and sign in with `az login`.";

/** The variables are those of Azure's command line. */
async function connect({ url, bucket, account: named }: BucketAddress): Promise<ContainerClient> {
  const sdk = await loadOptional("An Azure address", PACKAGES, () => import("@azure/storage-blob"));
  const { env } = process;
  const options = { retryOptions: { maxTries: 1 } };
  const refuseOther = (account: string, variable: string): void => {
    if (!named || named.name === account) return;
    throw new DecantError(
      `${url} is in the storage account ${named.name}, and ${variable} is for another.`,
      `Unset ${variable}, or give it that account's.`,
    );
  };

  if (env.AZURE_STORAGE_CONNECTION_STRING) {
    let service;
    try {
      service = sdk.BlobServiceClient.fromConnectionString(env.AZURE_STORAGE_CONNECTION_STRING, options);
    } catch {
      // The SDK's message can quote the string.
      throw new DecantError(
        "AZURE_STORAGE_CONNECTION_STRING is not a connection string.",
        "Copy it whole from the storage account's Access keys page.",
      );
    }
    refuseOther(service.accountName, "AZURE_STORAGE_CONNECTION_STRING");
    return service.getContainerClient(bucket);
  }

  const account = named?.name ?? env.AZURE_STORAGE_ACCOUNT ?? "";
  if (!/^[a-z\d]+$/.test(account))
    throw new DecantError(`${url} does not say which storage account it is in.`, HINT);
  const container = `https://${account}.blob.${named?.suffix ?? "core.windows.net"}/${bucket}`;
  const { AZURE_STORAGE_KEY: key, AZURE_STORAGE_SAS_TOKEN: token } = env;
  if (key || token) refuseOther(env.AZURE_STORAGE_ACCOUNT ?? account, "AZURE_STORAGE_ACCOUNT");
  if (key)
    return new sdk.ContainerClient(container, new sdk.StorageSharedKeyCredential(account, key), options);
  if (token) return new sdk.ContainerClient(`${container}?${token.replace(/^\?/, "")}`, undefined, options);
  const identity = await loadOptional("Signing in to Azure", PACKAGES, () => import("@azure/identity"));
  return new sdk.ContainerClient(container, new identity.DefaultAzureCredential(), options);
}

/** An account with a hierarchical namespace lists each folder as an empty blob. */
function entriesOf(blobs: BlobItem[]): Entry[] {
  return blobs
    .filter(({ metadata }) => metadata?.hdi_isfolder !== "true")
    .map(({ name, properties: { contentLength = 0, etag, lastModified } }) => ({
      key: name,
      size: contentLength,
      // A listing leaves out the quotes that If-Match wants.
      etag: etag.startsWith('"') ? etag : `"${etag}"`,
      modified: Number(lastModified),
    }));
}

export async function openAzure(address: BucketAddress): Promise<Service> {
  const container = await connect(address);
  return {
    credentialsHint: HINT,

    async page(prefix, { shallow, token }, abortSignal) {
      const [options, from] = [{ prefix, includeMetadata: true, abortSignal }, { continuationToken: token }];
      const listing = shallow
        ? container.listBlobsByHierarchy("/", options)
        : container.listBlobsFlat(options);
      const { segment, continuationToken } = (await listing.byPage(from).next()).value;
      return {
        objects: entriesOf(segment.blobItems),
        folders: (segment.blobPrefixes ?? []).map(({ name }: { name: string }) => name),
        next: continuationToken || undefined,
      };
    },

    async get(key, range, abortSignal) {
      const { readableStreamBody } = await container
        .getBlobClient(key)
        .download(range?.start, range && range.end - range.start, {
          conditions: { ifMatch: range?.etag },
          maxRetryRequests: 0,
          abortSignal,
        });
      return buffer(readableStreamBody!);
    },

    async put(key, body, { ifAbsent }, abortSignal) {
      const conditions = ifAbsent ? { ifNoneMatch: "*" } : {};
      await container.getBlockBlobClient(key).upload(body, body.length, { conditions, abortSignal });
    },

    async multipart(key) {
      const blob = container.getBlockBlobClient(key);
      const upload = randomBytes(6).toString("hex");
      const ids: string[] = [];
      return {
        async put(index, body, abortSignal) {
          // A blob's block ids must all be of one length.
          const id = (ids[index] = btoa(`${upload}${String(index).padStart(6, "0")}`));
          await blob.stageBlock(id, body, body.length, { abortSignal });
        },
        async complete(abortSignal) {
          await blob.commitBlockList(ids, { abortSignal });
        },
        // Azure discards blocks that nobody has committed in a week.
        async abort() {},
      };
    },

    async remove(key, abortSignal) {
      await container.getBlobClient(key).delete({ abortSignal });
    },

    explain(error): Failure {
      const {
        name = "",
        code = name,
        statusCode,
      } = error as { name?: string; code?: string; statusCode?: number };
      if (code === "ContainerNotFound") return { kind: "no bucket", code };
      if (/Authentication(Required)?Error$|^CredentialUnavailableError$/.test(name))
        return { kind: "no credentials", code: name };
      if (code === "BlobAlreadyExists") return { kind: "condition", code };
      // The SDK's own retries take an answer that breaks off for a passing fault too.
      return {
        kind: code === "PARSE_ERROR" ? "passing" : kindOfStatus(statusCode),
        code,
      };
    },
  };
}
