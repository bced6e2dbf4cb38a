// The import rules of docs/architecture.md.

/** Each room may import itself and the rooms above it. */
const ROOMS = [
  "backends/",
  "src/model/",
  "src/formats/",
  "src/check/",
  "src/call/",
  "src/algebra/",
  "src/bernstein/",
  "src/lp/",
  "src/sdp/",
  "src/relax/",
  "src/positivity/",
  "src/search/",
  "src/control/",
  "src/equations/",
  "src/(run/|index\\.ts)",
  "src/plot/",
  "src/node/",
  "src/cli/",
];

const anyOf = (paths) => `^(${paths.join("|")})`;
const rule = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    ...ROOMS.slice(0, -1).map((room, k) =>
      rule("imports-point-up", { path: `^${room}` }, { path: anyOf(ROOMS.slice(k + 1)) }),
    ),
    rule("every-file-has-a-room", {}, { path: "^src/", pathNot: anyOf(ROOMS) }),
    rule("checker-has-no-solver", { path: "^src/check/" }, { path: "^src/", pathNot: "^src/(check|model)/" }),
    rule(
      "checker-has-no-floats",
      { path: "^src/check/" },
      { path: "^backends/(float\\.ts|interval|kernels/|index\\.ts)", reachable: true },
    ),
    rule("only-node-and-cli-touch-node", { pathNot: "^src/(node|cli)/" }, { dependencyTypes: ["core"] }),
    rule("no-cycles", {}, { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } }),
    rule("every-import-resolves", {}, { couldNotResolve: true }),
    // The command's bundle holds the packages that it alone uses. The library needs its own installed.
    rule(
      "no-development-packages",
      { pathNot: "^src/(plot|cli)/" },
      { dependencyTypes: ["npm-dev"], dependencyTypesNot: ["npm", "npm-peer", "npm-optional", "type-only"] },
    ),
  ],
  options: {
    doNotFollow: "node_modules",
    exclude: "^backends/kernels/[^/]+/|^(src|backends)/.*\\.mjs$",
    preserveSymlinks: true,
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
