import pRetry from "p-retry";

export interface ReadLimits {
  readonly maxBytes: number;
  /** For each attempt, from the first byte sent to the last received. */
  readonly timeoutMs?: number;
  /** Before the second attempt; it doubles from there. */
  readonly pauseMs?: number;
}

const ATTEMPTS = 4;

/** A fault that another attempt would meet too. */
class LastingError extends Error {}

const S3_CAUSES: Record<string, string> = {
  NoSuchKey: "there is no such object",
  NoSuchBucket: "there is no such bucket",
  AccessDenied: "access is denied; a scheduled study reads only the construct's dataBuckets",
  CredentialsProviderError: "there are no AWS credentials; set AWS_PROFILE, or run aws configure",
};

/** Reads the file at an `s3://` or `https://` address, or rejects with the cause in plain words. */
export async function readAddress(address: string, limits: ReadLimits): Promise<Uint8Array> {
  const { maxBytes, timeoutMs = 60_000, pauseMs = 500 } = limits;
  const scheme = address.slice(0, address.indexOf(":")).toLowerCase();
  if (scheme !== "s3" && scheme !== "https") throw new Error(`only s3:// and https:// addresses are read: ${address}`);

  const attempt = async (): Promise<Uint8Array> => {
    const signal = AbortSignal.timeout(timeoutMs);
    try {
      return await collect(await (scheme === "s3" ? openS3 : openHttps)(address, signal), maxBytes);
    } catch (error) {
      if (error instanceof LastingError) throw error;
      const { message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
      const reason = signal.aborted ? `no whole answer came in ${timeoutMs / 1000} s` : cause?.message || cause?.code;
      throw new Error(`${reason ?? message} (tried ${ATTEMPTS} times)`);
    }
  };
  return pRetry(attempt, {
    retries: ATTEMPTS - 1,
    minTimeout: pauseMs,
    randomize: true,
    shouldRetry: ({ error }) => !(error instanceof LastingError),
  }).catch((error: Error) => {
    throw new Error(`${address}: ${error.message}`);
  });
}

async function openS3(address: string, signal: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
  // Loaded only here, so that a study of local files does without the AWS SDK.
  const { openS3Address } = await import("./s3.ts");
  return openS3Address(address, signal).catch((error: Error) => {
    throw error.name in S3_CAUSES ? new LastingError(S3_CAUSES[error.name]) : error;
  });
}

async function openHttps(address: string, signal: AbortSignal, redirects = 0): Promise<AsyncIterable<Uint8Array>> {
  const { status, statusText, headers, body } = await fetch(address, { signal, redirect: "manual" });
  if (status === 200 && body) return body as unknown as AsyncIterable<Uint8Array>;
  await body?.cancel();
  const location = status >= 300 && status < 400 ? headers.get("location") : null;
  if (location !== null) {
    const next = new URL(location, address);
    if (next.protocol !== "https:") throw new LastingError("it redirects to an address that is not https://");
    if (redirects >= 10) throw new LastingError("it redirects more than 10 times");
    return openHttps(next.href, signal, redirects + 1);
  }
  const mayPass = status >= 500 || status === 408 || status === 429;
  throw new (mayPass ? Error : LastingError)(`the server answered ${status} ${statusText}`.trim());
}

async function collect(chunks: AsyncIterable<Uint8Array>, maxBytes: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw new LastingError(`it is over the size limit of ${maxBytes / 2 ** 20} MiB`);
    parts.push(chunk);
  }
  if (size === 0) throw new LastingError("it is empty");
  return Buffer.concat(parts);
}
