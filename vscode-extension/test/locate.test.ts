import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { allowedSetting, locateServer, serverVersion, type Surroundings } from "../src/host/server/locate";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "irta-locate-"));
after(() => fs.rmSync(root, { recursive: true }));

function program(relative: string): string {
  const file = path.join(root, relative);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, "", { mode: 0o755 });
  return file;
}

const [bundled, installed, local] = ["extension/server/irta", "bin/irta", "work/target/irta"].map(program);

const locate = (changes: Partial<Surroundings>) =>
  locateServer({
    setting: "",
    extensionPath: path.join(root, "extension"),
    workspacePath: path.join(root, "work"),
    searchPath: path.join(root, "bin"),
    ...changes,
  });

test("the bundled server comes first, then PATH", () => {
  assert.equal(locate({}), bundled);
  assert.equal(locate({ extensionPath: root }), installed);
  assert.throws(() => locate({ extensionPath: root, searchPath: "" }), /none is on PATH/);
});

test("the setting takes a name, a relative path or the workspace variable", () => {
  assert.equal(locate({ setting: "irta" }), installed);
  assert.equal(locate({ setting: "target/irta" }), local);
  assert.equal(locate({ setting: "${workspaceFolder}/target/irta" }), local);
});

test("no setting takes a program from whichever untrusted workspace is open", () => {
  for (const setting of ["target/irta", " ./target/irta", "../work/target/irta", "${workspaceFolder}/target/irta", "/${workspaceFolder}/target/irta"]) {
    assert.equal(locate({ setting: allowedSetting(setting, true) }), local);
    assert.equal(locate({ setting: allowedSetting(setting, false) }), bundled);
  }
  for (const setting of ["irta", path.join(root, "bin", "irta")]) assert.equal(locate({ setting: allowedSetting(setting, false) }), installed);
  assert.throws(() => locate({ setting: "irta", searchPath: "target" }), /not on PATH/);
});

test("a wrong setting is an error, not a silent fallback", () => {
  assert.throws(() => locate({ setting: "other" }), /"other" is not on PATH/);
  assert.throws(() => locate({ setting: "./missing" }), /missing" does not exist/);
  assert.throws(() => locate({ setting: "./target" }), /is not an executable file/);
});

test("another program is not taken for the server", async () => {
  await assert.rejects(serverVersion(process.execPath), /is not the irta server/);
});
