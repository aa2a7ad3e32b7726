import { type Body, type Chunks, type Entry, isWhole, type Store } from "./store.ts";

export class MemoryStore implements Store {
  readonly objects = new Map<string, Uint8Array>();
  private readonly times = new Map<string, number>();

  async get(key: string): Promise<Uint8Array | undefined> {
    return this.objects.get(key);
  }

  async stream(key: string): Promise<Chunks | undefined> {
    const bytes = await this.get(key);
    return bytes && [bytes];
  }

  async put(key: string, body: Body): Promise<void> {
    const whole = isWhole(body) ? body : [...body].join("");
    this.objects.set(key, typeof whole === "string" ? new TextEncoder().encode(whole) : whole);
    this.times.set(key, Date.now());
  }

  async create(key: string, body: string): Promise<boolean> {
    if (this.objects.has(key)) return false;
    await this.put(key, body);
    return true;
  }

  async delete(key: string): Promise<void> {
    this.objects.delete(key);
  }

  async list(prefix: string): Promise<string[]> {
    const names = [...this.objects.keys()].flatMap((key) => (key.startsWith(prefix) ? [key.slice(prefix.length)] : []));
    return names.filter((name) => !name.includes("/"));
  }

  async *walk(prefix: string): AsyncGenerator<Entry> {
    for (const [key, { length }] of this.objects) {
      if (key.startsWith(prefix)) yield { key, bytes: length, writtenAt: this.times.get(key) ?? 0 };
    }
  }
}
