// Builds a .vsix for this platform with the server inside.
// IRTA_SERVER names a binary to pack instead of a release build; IRTA_VSIX names the result.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { chmod, cp, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build, extensionRoot } from "./build.mjs";
import { cargoMetadata, notices, RUST_NOTICES, rustNotices } from "./notices.mjs";

const repository = path.dirname(extensionRoot);
const executable = process.platform === "win32" ? "irta.exe" : "irta";

/** npm runs scripts in the package's folder, but a relative path is meant from where it was typed. @param {string} name */
function pathFromEnvironment(name) {
  const value = process.env[name];
  return value ? path.resolve(process.env.INIT_CWD ?? ".", value) : undefined;
}

const workspace = cargoMetadata(repository);

function buildServer() {
  execFileSync("cargo", ["build", "--release", "--locked", "--package", "irta"], { cwd: repository, stdio: "inherit" });
  return path.join(workspace.target_directory, "release", executable);
}

const server = pathFromEnvironment("IRTA_SERVER") ?? buildServer();
if (!existsSync(server)) {
  console.error(`error: there is no server to pack at ${server}`);
  process.exit(2);
}
const packagePath = pathFromEnvironment("IRTA_VSIX") ?? path.join(extensionRoot, "irta.vsix");
const bundled = await build();

const stage = await mkdtemp(path.join(os.tmpdir(), "irta-vsix-"));
try {
  for (const entry of ["package.json", "README.md", "dist", "language", "media", "walkthrough"]) {
    await cp(path.join(extensionRoot, entry), path.join(stage, entry), { recursive: true });
  }
  await cp(server, path.join(stage, "server", executable), { dereference: true });
  await chmod(path.join(stage, "server", executable), 0o755);

  const licences = ["LICENSE-MIT", "LICENSE-APACHE"].map((name) => readFile(path.join(repository, name), "utf8"));
  const choice = "You may use irta under either of the two licences below.\n";
  await writeFile(path.join(stage, "LICENSE.txt"), [choice, ...(await Promise.all(licences))].join("\n"));
  await writeFile(path.join(stage, "THIRD-PARTY-NOTICES.txt"), notices(extensionRoot, bundled, workspace));
  const ofRust = rustNotices(repository);
  if (ofRust) await cp(ofRust, path.join(stage, RUST_NOTICES));
  await writeFile(path.join(stage, ".vscodeignore"), "");

  const target = `${process.platform}-${process.arch}`;
  await createVSIX({ cwd: stage, packagePath, target, dependencies: false, allowMissingRepository: true });
} finally {
  await rm(stage, { recursive: true, force: true });
}
