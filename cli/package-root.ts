import { fileURLToPath } from "node:url";

/** The installed package. This file is one folder down from it, both as source and as built. */
export const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
