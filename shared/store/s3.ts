import { Readable } from "node:stream";
import {
  DeleteObjectCommand,
  GetObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
  type S3ServiceException,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import pRetry from "p-retry";
import { type Body, inChunks, isWhole, type Store } from "./store.ts";

const statusOf = (error: unknown): number | undefined => (error as S3ServiceException).$metadata?.httpStatusCode;

/** By default the SDK waits for ever on a silent connection, and gives up early on a throttled one. */
export const CLIENT_SETTINGS = {
  maxAttempts: 6,
  requestHandler: { connectionTimeout: 30_000, socketTimeout: 60_000 },
} as const;

export function s3Client(region?: string): S3Client {
  return new S3Client({ ...CLIENT_SETTINGS, followRegionRedirects: true, ...(region && { region }) });
}

export class S3Store implements Store {
  constructor(
    readonly bucket: string,
    private readonly client: S3Client = s3Client(),
  ) {}

  async get(key: string): Promise<Uint8Array | undefined> {
    try {
      const { Body: body } = await this.client.send(new GetObjectCommand({ Bucket: this.bucket, Key: key }));
      return await body!.transformToByteArray();
    } catch (error) {
      if ((error as Error).name === "NoSuchKey") return undefined;
      throw error;
    }
  }

  async put(key: string, body: Body): Promise<void> {
    const place = { Bucket: this.bucket, Key: key };
    if (isWhole(body)) await this.client.send(new PutObjectCommand({ ...place, Body: body }));
    else await new Upload({ client: this.client, params: { ...place, Body: Readable.from(inChunks(body)) } }).done();
  }

  async create(key: string, body: string): Promise<boolean> {
    const command = new PutObjectCommand({ Bucket: this.bucket, Key: key, Body: body, IfNoneMatch: "*" });
    try {
      // 409 is a race that nobody has won yet.
      await pRetry(() => this.client.send(command), {
        retries: 5,
        minTimeout: 50,
        randomize: true,
        shouldRetry: ({ error }) => statusOf(error) === 409,
      });
      return true;
    } catch (error) {
      if (statusOf(error) === 412) return false;
      throw error;
    }
  }

  async delete(key: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand({ Bucket: this.bucket, Key: key }));
  }

  async list(prefix: string): Promise<string[]> {
    const names: string[] = [];
    const query = { Bucket: this.bucket, Prefix: prefix, Delimiter: "/" };
    for await (const { Contents = [] } of paginateListObjectsV2({ client: this.client }, query)) {
      names.push(...Contents.map(({ Key }) => Key!.slice(prefix.length)));
    }
    return names;
  }
}

/** The content of the object at an `s3://` address, as it arrives. */
export async function openS3Address(address: string, abortSignal: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
  const [, Bucket, Key] = /^s3:\/\/([^/]*)\/?(.*)$/is.exec(address)!;
  const { Body: body } = await s3Client().send(new GetObjectCommand({ Bucket, Key }), { abortSignal });
  return body as Readable;
}
