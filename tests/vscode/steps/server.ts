import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { Panel } from "../panel";
import type { Step } from "../step";
import { until } from "../until";
import type { Workbench } from "../workbench";

/** A program in the workspace that notes each of its calls in `calls.txt`, and then is the server. */
function writeLauncher(code: Workbench, extension: string): void {
  const calls = path.join(code.workspace, "calls.txt");
  fs.writeFileSync(calls, "");
  const script = `#!/bin/sh\necho "$1" >> '${calls}'\nexec '${extension}/server/irta' "$@"\n`;
  fs.writeFileSync(path.join(code.workspace, "launcher.sh"), script, { mode: 0o755 });
}

const ONE_START = "--version\nlsp\n";

export const server: Step[] = [
  {
    name: "the server restarts on command",
    async run(code, extension) {
      writeLauncher(code, extension);
      await code.open("faulty.irta");
      code.configure({ "irta.server.path": "./launcher.sh" });
      await until(() => assert.equal(code.read("calls.txt"), ONE_START));
      await code.command("IRTA: Restart Server");
      await until(() => assert.equal(code.read("calls.txt"), ONE_START.repeat(2)));
      await code.errors.first().waitFor();
    },
  },
  {
    name: "a missing server gets a clear message, and the panel recovers",
    async run(code) {
      const panel = await Panel.beside(code, "faulty.irta");
      code.configure({ "irta.server.path": "./no-such-irta" });
      await code.notification(/no-such-irta" does not exist/).waitFor();
      await panel.find(".canvas .message", "not running").waitFor();
      await code.screenshot("missing-server");
      code.configure({});
      await panel.find(".canvas .message", "not running").waitFor({ state: "hidden" });
      await code.errors.first().waitFor();
    },
  },
  {
    name: "the user's relative server path runs nothing from a workspace until it is trusted",
    window: { isTrusted: false, userSettings: { "irta.server.path": "./launcher.sh" } },
    async run(code, extension) {
      writeLauncher(code, extension);
      await code.open("faulty.irta");
      await code.errors.first().waitFor();
      await code.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
      assert.equal(code.read("calls.txt"), "");

      await code.command("Workspaces: Manage Workspace Trust");
      await code.page.locator(".workspace-trust-editor").getByRole("button", { name: /^Trust\b/ }).first().click();
      await until(() => assert.equal(code.read("calls.txt"), ONE_START));
    },
  },
];
