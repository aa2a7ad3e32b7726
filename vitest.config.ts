import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// A profile would win over the dummy keys.
delete process.env.AWS_PROFILE;

/** The AWS SDK would otherwise look for credentials on the network. Port 1 on loopback answers nothing. */
const loopbackOnly = {
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_ACCESS_KEY_ID: "testing",
  AWS_SECRET_ACCESS_KEY: "testing",
  AWS_REGION: "us-east-1",
  AWS_ENDPOINT_URL: "http://127.0.0.1:1",
};

/** These need more than Node, so each has a command of its own. */
const APART = { cloud: "test/emulator", browser: "test/browser", package: "test/package" };

/** These replace the AWS clients or a module, or set the environment, so each file needs a process of its own. */
const MOCKING = ["test/cloud", "test/functions", "test/store", "test/outlook"];

const suite = (name: string, folders: string[], exclude: string[] = [], isolate = true) => ({
  test: {
    name,
    include: folders.map((folder) => `${folder}/**/*.test.ts`),
    exclude: exclude.map((folder) => `${folder}/**`),
    isolate,
    restoreMocks: !isolate,
    maxConcurrency: 2,
    testTimeout: 240_000,
    hookTimeout: 600_000,
    env: loopbackOnly,
  },
});

export default defineConfig({
  test: {
    // By default one core is left free, which on two would be half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      // Loading the source and compiling HiGHS again for each file would take a third of the time.
      suite("unit", ["test"], [...Object.values(APART), ...MOCKING], false),
      suite("mocking", MOCKING),
      ...Object.entries(APART).map(([name, folder]) => suite(name, [folder])),
    ],
  },
});
