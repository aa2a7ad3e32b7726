import { defineConfig } from "vitest/config";
import { loopbackOnly } from "./vitest.config.ts";

export default defineConfig({
  test: {
    include: ["test/emulator/**/*.test.ts"],
    testTimeout: 240_000,
    hookTimeout: 120_000,
    env: loopbackOnly,
  },
});
