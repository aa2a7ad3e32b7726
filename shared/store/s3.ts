import { Readable } from "node:stream";
import {
  DeleteObjectCommand,
  GetObjectCommand,
  type GetObjectCommandOutput,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
  type S3ServiceException,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import pRetry from "p-retry";
import { type Body, type Chunks, type Entry, inChunks, isWhole, type Store, StoreError } from "./store.ts";

const statusOf = (error: unknown): number | undefined => (error as S3ServiceException).$metadata?.httpStatusCode;

/** By default the SDK waits for ever on a silent connection, and gives up early on a throttled one. */
export const CLIENT_SETTINGS = {
  maxAttempts: 6,
  requestHandler: { connectionTimeout: 30_000, socketTimeout: 60_000 },
} as const;

export function s3Client(region?: string): S3Client {
  return new S3Client({ ...CLIENT_SETTINGS, followRegionRedirects: true, ...(region && { region }) });
}

/** S3 answers 503 while it makes room for more requests under a prefix. With no answer at all, the network failed. */
function storeError(error: unknown): StoreError {
  const { name, message } = error as Error;
  const status = statusOf(error);
  const isUnanswered = status === undefined && !/Credentials|Token|AccessDenied/.test(name + message);
  const isBusy = status !== undefined && (status >= 500 || [408, 409, 429].includes(status));
  return new StoreError(error as Error, isUnanswered || isBusy || name === "RequestTimeout");
}

const asStoreError = (error: unknown): never => {
  throw storeError(error);
};

async function* withStoreErrors<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* items;
  } catch (error) {
    throw storeError(error);
  }
}

/** Every request that fails throws a `StoreError`. */
export class S3Store implements Store {
  constructor(
    readonly bucket: string,
    private readonly client: S3Client = s3Client(),
  ) {}

  async get(key: string): Promise<Uint8Array | undefined> {
    const body = await this.open(key);
    try {
      return await body?.transformToByteArray();
    } catch (error) {
      throw storeError(error);
    }
  }

  async stream(key: string): Promise<Chunks | undefined> {
    const body = await this.open(key);
    return body && withStoreErrors(body as Readable);
  }

  async put(key: string, body: Body): Promise<void> {
    const place = { Bucket: this.bucket, Key: key };
    if (isWhole(body)) {
      await this.client.send(new PutObjectCommand({ ...place, Body: body })).catch(asStoreError);
      return;
    }
    const source = Readable.from(inChunks(body));
    await new Upload({ client: this.client, params: { ...place, Body: source } }).done().catch((error) => {
      // What makes the text may fail too, and trying again would not mend that.
      throw error === source.errored ? error : storeError(error);
    });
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
      throw storeError(error);
    }
  }

  async delete(key: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand({ Bucket: this.bucket, Key: key })).catch(asStoreError);
  }

  async list(prefix: string): Promise<string[]> {
    const names: string[] = [];
    for await (const { key } of this.entries({ Prefix: prefix, Delimiter: "/" })) names.push(key.slice(prefix.length));
    return names;
  }

  walk(prefix: string): AsyncIterable<Entry> {
    return this.entries({ Prefix: prefix });
  }

  private async open(key: string): Promise<GetObjectCommandOutput["Body"]> {
    try {
      return (await this.client.send(new GetObjectCommand({ Bucket: this.bucket, Key: key }))).Body;
    } catch (error) {
      if ((error as Error).name === "NoSuchKey") return undefined;
      throw storeError(error);
    }
  }

  private async *entries(query: { Prefix: string; Delimiter?: string }): AsyncGenerator<Entry> {
    const pages = paginateListObjectsV2({ client: this.client }, { Bucket: this.bucket, ...query });
    for await (const { Contents = [] } of withStoreErrors(pages)) {
      for (const { Key, Size = 0, LastModified } of Contents) {
        yield { key: Key!, bytes: Size, writtenAt: LastModified?.getTime() ?? Date.now() };
      }
    }
  }
}

/** The content of the object at an `s3://` address, as it arrives. */
export async function openS3Address(address: string, abortSignal: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
  const [, Bucket, Key] = /^s3:\/\/([^/]*)\/?(.*)$/is.exec(address)!;
  const { Body: body } = await s3Client().send(new GetObjectCommand({ Bucket, Key }), { abortSignal });
  return body as Readable;
}
