import { z } from "zod";
import type { Body, Chunks, Entry, Store } from "../../store/store.ts";

export const usageSchema = z.object({
  gbSeconds: z.number(),
  calls: z.number(),
  reads: z.number(),
  /** Listings count here, as they cost the same. */
  writes: z.number(),
});

/** What AWS charges for. */
export type Usage = z.infer<typeof usageSchema>;

export const NO_USAGE: Usage = { gbSeconds: 0, calls: 0, reads: 0, writes: 0 };

/** List prices in us-east-1, for arm64, before any free tier. */
const USD = { gbSecond: 0.0000133334, call: 0.2e-6, transition: 0.000025, read: 0.0004e-3, write: 0.005e-3 };

/** A batch's start, its task, the choice after it and its end. */
const TRANSITIONS_PER_CALL = 4;

export function addUsage(a: Usage, b: Usage): Usage {
  return {
    gbSeconds: a.gbSeconds + b.gbSeconds,
    calls: a.calls + b.calls,
    reads: a.reads + b.reads,
    writes: a.writes + b.writes,
  };
}

export function computePrice({ gbSeconds }: Pick<Usage, "gbSeconds">): number {
  return gbSeconds * USD.gbSecond;
}

export function totalPrice(usage: Usage): number {
  const perCall = USD.call + TRANSITIONS_PER_CALL * USD.transition;
  return computePrice(usage) + usage.calls * perCall + usage.reads * USD.read + usage.writes * USD.write;
}

export function gbSecondsOf(memoryMiB: number, seconds: number): number {
  return (memoryMiB / 1024) * seconds;
}

export function dollars(amount: number): string {
  const digits =
    amount < 0.1 ? { maximumSignificantDigits: 2 } : { minimumFractionDigits: 2, maximumFractionDigits: 2 };
  return `$${amount.toLocaleString("en-US", digits)}`;
}

/** The store as one call of a function sees it, counting what that call uses. */
export class MeteredStore implements Store {
  readonly startedAt = Date.now();
  private reads = 0;
  private writes = 0;

  constructor(
    private readonly store: Store,
    readonly memoryMiB: number,
  ) {}

  get usage(): Usage {
    const gbSeconds = gbSecondsOf(this.memoryMiB, (Date.now() - this.startedAt) / 1000);
    return { gbSeconds, calls: 1, reads: this.reads, writes: this.writes };
  }

  get(key: string): Promise<Uint8Array | undefined> {
    this.reads++;
    return this.store.get(key);
  }

  stream(key: string): Promise<Chunks | undefined> {
    this.reads++;
    return this.store.stream(key);
  }

  put(key: string, body: Body): Promise<void> {
    this.writes++;
    return this.store.put(key, body);
  }

  create(key: string, body: string): Promise<boolean> {
    this.writes++;
    return this.store.create(key, body);
  }

  delete(key: string): Promise<void> {
    return this.store.delete(key);
  }

  list(prefix: string): Promise<string[]> {
    this.writes++;
    return this.store.list(prefix);
  }

  walk(prefix: string): AsyncIterable<Entry> {
    this.writes++;
    return this.store.walk(prefix);
  }
}

/** What has been used through a store so far. On a laptop that is nothing. */
export function usageOf(store: Store): Usage {
  return store instanceof MeteredStore ? store.usage : NO_USAGE;
}
