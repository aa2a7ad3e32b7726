import { posix } from "node:path";

export function isAddress(file: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(file);
}

/** `file` as seen from the file that names it. Names use forward slashes, so a study reads alike everywhere. */
export function besideFile(holder: string, file: string): string {
  if (isAddress(file)) return file;
  const name = file.replaceAll("\\", "/");
  if (/^([a-z]:)?\//i.test(name)) return name;
  const [, origin = "", path = ""] = /^([a-z][a-z0-9+.-]+:\/\/[^/]+|\/(?=\/))?(.*)$/is.exec(holder) ?? [];
  return origin + posix.join(posix.dirname(path), name);
}
