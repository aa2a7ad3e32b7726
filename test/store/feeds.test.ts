import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { expect, it, onTestFinished } from "vitest";
import { serveFeed } from "../support/feed.ts";
import { scratchFolder } from "../support/run.ts";

/** Only a new process can be told to trust the server's certificate. */
async function read(addresses, env) {
  const script = `
    const { readAddress } = await import("./shared/store/address.ts");
    const limits = { maxBytes: 2 ** 20, timeoutMs: 3000, pauseMs: 1 };
    const read = (address) => readAddress(address, limits).then(String, (error) => "refused: " + error.message);
    console.log(JSON.stringify(await Promise.all(${JSON.stringify(addresses)}.map(read))));`;
  const args = ["--import", "tsx", "--input-type=module", "--eval", script];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { env: { ...process.env, ...env } })).stdout);
}

it("reads an https:// address through passing faults, and refuses each lasting one with its cause", async () => {
  let busy = 2;
  const feed = await serveFeed(scratchFolder());
  onTestFinished(feed.close);
  const cases = {
    plain: ["1,2", /^1,2$/, 1],
    busy: [(response) => (busy-- > 0 ? response.writeHead(503).end() : response.end("3,4")), /^3,4$/, 3],
    moved: [(response) => response.writeHead(302, { location: "/target" }).end(), /^5,6$/, 1],
    downgraded: [(response) => response.writeHead(302, { location: "http://127.0.0.1:1/" }).end(), /not https/, 1],
    circular: [(response) => response.writeHead(302, { location: "/circular" }).end(), /more than 10 times/, 11],
    missing: [undefined, /refused: https:.*missing: the server answered 404/, 1],
    empty: ["", /it is empty/, 1],
    partial: [(response) => response.writeHead(206).end("1"), /answered 206/, 1],
    cut: [
      (response) => response.writeHead(200, { "content-length": 99 }).write("1,2", () => response.destroy()),
      /tried 4 times/,
      4,
    ],
    stalled: [(response) => response.writeHead(200).write("1,"), /no whole answer came in 3 s \(tried 4 times\)/, 4],
    bomb: [
      (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("0".repeat(2 ** 21))),
      /size limit of 1 MiB/,
      1,
    ],
  };
  for (const [name, [answer]] of Object.entries(cases)) feed.files[name] = answer;
  feed.files.target = "5,6";

  const answers = await read(
    Object.keys(cases).map((name) => `${feed.origin}/${name}`),
    feed.env,
  );
  for (const [index, [name, [, expected, requests]]] of Object.entries(cases).entries()) {
    expect(answers[index], name).toMatch(expected);
    expect(
      feed.requests.filter((url) => url === `/${name}`),
      name,
    ).toHaveLength(requests);
  }
});

it("refuses a certificate that it does not trust, and an address without TLS", async () => {
  const feed = await serveFeed(scratchFolder(), { plain: "1,2" });
  onTestFinished(feed.close);
  const [untrusted, plain] = await read([`${feed.origin}/plain`, `${feed.origin.replace("https", "http")}/plain`]);
  expect(untrusted).toMatch(/refused: .*certificate/);
  expect(plain).toContain("only s3:// and https://");
  expect(feed.requests).toEqual([]);
});
