import type { BucketAddress } from "../address";
import { loadOptional } from "../../optional";
import { type Failure, kindOfStatus, type Service } from "./service";

/** S3 answers these with a 400, 403 or 409, and asks for the request to be sent again. */
const PASSING = [
  "ConditionalRequestConflict",
  "OperationAborted",
  "RequestTimeout",
  "RequestTimeTooSkewed",
  "IncompleteBody",
];

export async function openS3({ bucket: Bucket }: BucketAddress): Promise<Service> {
  // The notice is about later releases of the SDK, and would open every command's output.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const sdk = await loadOptional(
    "An s3:// address",
    ["@aws-sdk/client-s3"],
    () => import("@aws-sdk/client-s3"),
  );
  const hasEndpoint = Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL);
  const client = new sdk.S3({
    // Any region will do for a first request, whose answer names the right one.
    region: await new sdk.S3({}).config.region().catch(() => "us-east-1"),
    followRegionRedirects: true,
    forcePathStyle: hasEndpoint,
    maxAttempts: 1,
    // The signature covers each body's SHA-256, and many compatible stores refuse the newer checksums.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: { connectionTimeout: 10_000 },
  });

  return {
    credentialsHint:
      "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, as for the AWS command line.",

    async page(Prefix, { shallow, token }, abortSignal) {
      const page = await client.listObjectsV2(
        { Bucket, Prefix, Delimiter: shallow ? "/" : undefined, ContinuationToken: token },
        { abortSignal },
      );
      if (page.IsTruncated && !page.NextContinuationToken)
        throw new Error("it cut a listing short, with no way to go on");
      return {
        objects: (page.Contents ?? []).map(({ Key = "", Size = 0, ETag = "", LastModified }) => ({
          key: Key,
          size: Size,
          etag: ETag,
          modified: Number(LastModified),
        })),
        folders: (page.CommonPrefixes ?? []).flatMap((folder) => folder.Prefix ?? []),
        next: page.IsTruncated ? page.NextContinuationToken : undefined,
      };
    },

    async get(Key, range, abortSignal) {
      const { Body } = await client.getObject(
        { Bucket, Key, Range: range && `bytes=${range.start}-${range.end - 1}`, IfMatch: range?.etag },
        { abortSignal },
      );
      const bytes = (await Body?.transformToByteArray()) ?? new Uint8Array();
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    },

    async put(Key, Body, { ifAbsent }, abortSignal) {
      await client.putObject({ Bucket, Key, Body, IfNoneMatch: ifAbsent ? "*" : undefined }, { abortSignal });
    },

    async multipart(Key, abortSignal) {
      const { UploadId } = await client.createMultipartUpload({ Bucket, Key }, { abortSignal });
      const upload = { Bucket, Key, UploadId };
      const Parts: { PartNumber: number; ETag?: string }[] = [];
      return {
        async put(index, Body, abortSignal) {
          const { ETag } = await client.uploadPart(
            { ...upload, PartNumber: index + 1, Body },
            { abortSignal },
          );
          Parts[index] = { PartNumber: index + 1, ETag };
        },
        async complete(abortSignal) {
          await client.completeMultipartUpload({ ...upload, MultipartUpload: { Parts } }, { abortSignal });
        },
        async abort(abortSignal) {
          await client.abortMultipartUpload(upload, { abortSignal });
        },
      };
    },

    async copy(from, Key, abortSignal) {
      const CopySource = [Bucket, ...from.split("/")].map(encodeURIComponent).join("/");
      await client.copyObject({ Bucket, Key, CopySource }, { abortSignal });
    },

    async remove(Key, abortSignal) {
      await client.deleteObject({ Bucket, Key }, { abortSignal });
    },

    explain(error): Failure {
      const { name: code = "", $metadata } = error as {
        name?: string;
        $metadata?: { httpStatusCode?: number };
      };
      if (code === "NoSuchBucket") return { kind: "no bucket", code };
      if (/^(Credentials|Token)ProviderError$/.test(code)) return { kind: "no credentials", code };
      if (code === "ExpiredToken" || code === "InvalidToken") return { kind: "denied", code };
      return { kind: PASSING.includes(code) ? "passing" : kindOfStatus($metadata?.httpStatusCode), code };
    },
  };
}
