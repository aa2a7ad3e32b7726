import { defineConfig } from "vitest/config";

// A profile would win over the dummy keys.
delete process.env.AWS_PROFILE;

/** The AWS SDK would otherwise look for credentials on the network. Port 1 on loopback answers nothing. */
export const loopbackOnly = {
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_ACCESS_KEY_ID: "testing",
  AWS_SECRET_ACCESS_KEY: "testing",
  AWS_REGION: "us-east-1",
  AWS_ENDPOINT_URL: "http://127.0.0.1:1",
};

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/emulator/**", "test/browser/**"],
    testTimeout: 180_000,
    hookTimeout: 120_000,
    env: loopbackOnly,
  },
});
