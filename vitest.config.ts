import { defineConfig } from "vitest/config";

/** `release` needs chromium and the package registry, and `cluster` needs redis-server. `unit` needs only the build. */
const APART = ["release", "cluster"];

export default defineConfig({
  test: {
    setupFiles: ["test/setup.ts"],
    isolate: false,
    testTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: { name: "unit", include: ["test/**/*.test.ts"], exclude: APART.map((name) => `test/${name}/**`) },
      },
      ...APART.map((name) => ({
        extends: true as const,
        test: { name, include: [`test/${name}/*.test.ts`], testTimeout: 600_000, hookTimeout: 600_000 },
      })),
    ],
  },
});
