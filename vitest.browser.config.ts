import { defineConfig } from "vitest/config";
import { loopbackOnly } from "./vitest.config.ts";

export default defineConfig({
  test: {
    include: ["test/browser/**/*.test.ts"],
    testTimeout: 120_000,
    hookTimeout: 600_000,
    env: loopbackOnly,
  },
});
