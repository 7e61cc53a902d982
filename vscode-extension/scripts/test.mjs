// `test.mjs unit` or `test.mjs e2e`: compiles those tests into out/ and runs them.

import { spawnSync } from "node:child_process";
import { readdir, rm } from "node:fs/promises";
import path from "node:path";
import * as esbuild from "esbuild";
import { build, extensionRoot } from "./build.mjs";

const [suite, ...rest] = process.argv.slice(2);
const unit = suite === "unit";
const outdir = path.join(extensionRoot, "out", unit ? "unit" : "e2e");

await rm(outdir, { recursive: true, force: true });
await esbuild.build({
  absWorkingDir: extensionRoot,
  entryPoints: [unit ? "test/*.test.ts" : "../tests/vscode/main.ts"],
  outdir,
  outExtension: { ".js": ".mjs" },
  bundle: true,
  packages: "external",
  external: ["playwright-core", "vscode-jsonrpc/node"],
  platform: "node",
  format: "esm",
  sourcemap: true,
});
if (unit) await build();

const programs = (await readdir(outdir)).filter((name) => name.endsWith(".mjs")).map((name) => path.join(outdir, name));
const flags = ["--enable-source-maps", ...(unit ? ["--test"] : []), ...programs, ...rest];
const { status } = spawnSync(process.execPath, flags, { cwd: extensionRoot, stdio: "inherit" });
process.exitCode = status ?? 1;
