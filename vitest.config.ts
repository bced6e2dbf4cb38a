import { defineConfig } from "vitest/config";

const PATIENT = { testTimeout: 600_000, hookTimeout: 600_000 };

// `unit` needs only the build. `cluster` needs redis-server, and `release` chromium and the package registry.
export default defineConfig({
  test: {
    setupFiles: ["test/setup.ts"],
    isolate: false,
    maxWorkers: "100%",
    testTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/{cluster,release}/**"] },
      },
      { extends: true, test: { name: "cluster", include: ["test/cluster/*.test.ts"], ...PATIENT } },
      {
        extends: true,
        test: {
          name: "release",
          include: ["test/release/*.test.ts"],
          globalSetup: "test/release/install.ts",
          ...PATIENT,
        },
      },
    ],
  },
});
