export { contentHash, sha256 } from "../system/content-hash.ts";
