import { readdirSync } from "node:fs";
import { Readable } from "node:stream";
import {
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import { mockClient } from "aws-sdk-client-mock";
import { beforeEach, describe, expect, it } from "vitest";
import { readAddress } from "../../shared/store/address.ts";
import { FolderStore } from "../../shared/store/folder.ts";
import { MemoryStore } from "../../shared/store/memory.ts";
import { S3Store } from "../../shared/store/s3.ts";
import { scratchFolder } from "../support/run.ts";

const text = async (store, key) => new TextDecoder().decode(await store.get(key));
const s3 = mockClient(S3Client);
const s3Error = (name, httpStatusCode) => Object.assign(new Error(name), { name, $metadata: { httpStatusCode } });
beforeEach(() => void s3.reset());

describe.each([
  ["a folder", () => new FolderStore(scratchFolder())],
  ["memory", () => new MemoryStore()],
])("a store in %s", (_, open) => {
  it("gives back what was put, whole or in pieces, until it is deleted", async () => {
    const store = open();
    await store.put("a/b", "one");
    await store.put("a/b", ["tw", "ö"]);
    expect(await text(store, "a/b")).toBe("twö");
    await store.delete("a/b");
    await store.delete("a/b");
    expect(await store.get("a/b")).toBeUndefined();
  });

  it("lets one of several writers create a key", async () => {
    const store = open();
    const won = await Promise.all(["0", "1", "2"].map((body) => store.create("claim", body)));
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(await text(store, "claim")).toBe(`${won.indexOf(true)}`);
  });

  it("lists only what is directly under a prefix", async () => {
    const store = open();
    for (const key of ["a/1", "a/2", "a/b/3", "ab/4"]) await store.put(key, "");
    expect((await store.list("a/")).sort()).toEqual(["1", "2"]);
    expect(await store.list("none/")).toEqual([]);
  });

  it("keeps the old object, and nothing else, when a write breaks off", async () => {
    const store = open();
    await store.put("key", "old");
    function* broken() {
      yield "x".repeat(200_000);
      throw new Error("broke");
    }
    await expect(store.put("key", broken())).rejects.toThrow("broke");
    expect(await text(store, "key")).toBe("old");
    expect(store.root ? readdirSync(store.root) : [...store.objects.keys()]).toEqual(["key"]);
  });
});

describe("a store in S3", () => {
  const store = new S3Store("bucket");

  it("takes only a missing key for an absent object", async () => {
    s3.on(GetObjectCommand)
      .rejectsOnce(s3Error("NoSuchKey", 404))
      .rejectsOnce(s3Error("AccessDenied", 403))
      .rejects(s3Error("NoSuchBucket", 404));
    expect(await store.get("key")).toBeUndefined();
    await expect(store.get("key")).rejects.toThrow("AccessDenied");
    await expect(store.get("key")).rejects.toThrow("NoSuchBucket");
  });

  it("creates on condition, and asks again after a race", async () => {
    s3.on(PutObjectCommand, { IfNoneMatch: "*" })
      .rejectsOnce(s3Error("ConditionalRequestConflict", 409))
      .resolvesOnce({})
      .rejectsOnce(s3Error("PreconditionFailed", 412))
      .rejects(s3Error("AccessDenied", 403));
    expect([await store.create("key", "a"), await store.create("key", "b")]).toEqual([true, false]);
    await expect(store.create("key", "c")).rejects.toThrow("AccessDenied");
    expect(s3.calls()).toHaveLength(4);
  });

  it("lists past the first page", async () => {
    s3.on(ListObjectsV2Command)
      .resolvesOnce({ Contents: [{ Key: "a/1" }], NextContinuationToken: "more" })
      .resolvesOnce({ Contents: [{ Key: "a/2" }] });
    expect(await store.list("a/")).toEqual(["1", "2"]);
  });

  it("sends a long text in parts", async () => {
    s3.on(CreateMultipartUploadCommand).resolves({ UploadId: "1" });
    s3.on(UploadPartCommand).resolves({ ETag: "1" });
    s3.on(CompleteMultipartUploadCommand).resolves({});
    await store.put("key", Array(12_000).fill("é".repeat(500)));
    const sizes = s3.commandCalls(UploadPartCommand).map(({ args }) => args[0].input.Body.length);
    expect(sizes.length).toBeGreaterThan(1);
    expect(sizes.reduce((a, b) => a + b)).toBe(12_000_000);
  });
});

describe("an s3:// address", () => {
  const limits = { maxBytes: 2 ** 20, pauseMs: 1 };

  it("is read again after a passing fault", async () => {
    s3.on(GetObjectCommand, { Bucket: "data", Key: "a b/p.csv" })
      .rejectsOnce(s3Error("SlowDown", 503))
      .resolves({ Body: Readable.from([Buffer.from("1,"), Buffer.from("2")]) });
    expect(`${await readAddress("s3://data/a b/p.csv", limits)}`).toBe("1,2");
  });

  it("is not read again when there is no such object", async () => {
    s3.on(GetObjectCommand).rejects(s3Error("NoSuchKey", 404));
    await expect(readAddress("s3://data/p.csv", limits)).rejects.toThrow("s3://data/p.csv: there is no such object");
    expect(s3.calls()).toHaveLength(1);
  });
});
