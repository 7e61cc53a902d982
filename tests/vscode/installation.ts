// A private VS Code: code-server on a loopback port, with its state in a temporary folder, shown in Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { chromium, type Browser, type Page } from "playwright-core";
import { shareServiceWorker } from "./serviceWorker";
import { PATIENCE_MS, until } from "./until";

/** `npm run test:e2e` runs in the extension's folder. */
export const REPOSITORY = path.resolve("..");
export const OUTPUT = path.join(REPOSITORY, "target", "vscode-test");

const HERE = path.join(REPOSITORY, "tests", "vscode");
const CACHE = process.env.IRTA_TEST_CACHE || path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"), "irta");

export interface Window {
  /** Otherwise it is in Restricted Mode. */
  isTrusted: boolean;
  userSettings: Record<string, unknown>;
}

export class Installation {
  // The path must be short, because it holds Unix sockets.
  private readonly state = fs.mkdtempSync(path.join(os.tmpdir(), "irta-"));
  private readonly password = randomUUID();
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;

  readonly workspace = path.join(this.state, "models");

  install(): void {
    execFileSync(path.join(HERE, "install-vscode.sh"), [path.join(CACHE, "vscode")], { stdio: "inherit" });
    fs.cpSync(path.join(HERE, "models"), this.workspace, { recursive: true });
    for (const name of ["settings.json", "keybindings.json"]) fs.cpSync(path.join(HERE, name), path.join(this.state, "user", "User", name));
    fs.mkdirSync(path.join(this.workspace, ".vscode"));
    fs.writeFileSync(path.join(this.workspace, ".vscode", "settings.json"), "{}");

    const vsix = path.join(OUTPUT, "irta.vsix");
    execFileSync(process.execPath, ["scripts/package.mjs"], { env: { ...process.env, IRTA_VSIX: vsix }, stdio: ["ignore", "ignore", "inherit"] });
    const report = execFileSync(process.execPath, [...this.flags(), "--install-extension", vsix], { env: this.environment(), encoding: "utf8" });
    assert.match(report, /successfully installed/);
  }

  /** Opens the workspace, in place of any earlier window. */
  async launch({ isTrusted, userSettings }: Window): Promise<Page> {
    await this.stop();
    // In a remote window, this is where the user's own value of a machine setting lives.
    fs.mkdirSync(path.join(this.state, "user", "Machine"), { recursive: true });
    fs.writeFileSync(path.join(this.state, "user", "Machine", "settings.json"), JSON.stringify(userSettings));
    const logFile = path.join(OUTPUT, isTrusted ? "code-server.log" : "code-server-untrusted.log");
    const log = fs.openSync(logFile, "w");
    const flags = [...this.flags(), ...(isTrusted ? ["--disable-workspace-trust"] : [])];
    this.server = spawn(process.execPath, flags, { env: this.environment(), detached: true, stdio: ["ignore", log, log] });
    const url = await until(() => /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(fs.readFileSync(logFile, "utf8"))?.[1] ?? assert.fail("code-server did not start"));

    this.browser = await chromium.launch({
      executablePath: execFileSync("which", [process.env.CHROMIUM ?? "chromium"], { encoding: "utf8" }).trim(),
      handleSIGINT: false,
      handleSIGTERM: false,
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    const context = await this.browser.newContext({ viewport: { width: 1440, height: 860 }, locale: "en-US" });
    context.setDefaultTimeout(PATIENCE_MS);
    await context.request.post(`${url}/login`, { form: { password: this.password }, maxRedirects: 0 });
    context.on("console", (message) => fs.appendFileSync(path.join(OUTPUT, "browser.log"), `${message.text()}\n`));
    await context.addInitScript(shareServiceWorker);
    const page = await context.newPage();
    await page.goto(`${url}/?folder=${encodeURIComponent(this.workspace)}`);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    return page;
  }

  /** The folder of the extension as VS Code unpacked it. */
  extension(): string {
    const folder = path.join(this.state, "extensions");
    return path.join(folder, fs.readdirSync(folder).find((name) => name.startsWith("irta.")) ?? assert.fail("not installed"));
  }

  async close(): Promise<void> {
    await this.stop();
    const logs = path.join(this.state, "user", "logs");
    if (fs.existsSync(logs)) fs.cpSync(logs, path.join(OUTPUT, "logs"), { recursive: true });
    fs.rmSync(this.state, { recursive: true, force: true, maxRetries: 5 });
  }

  private async stop(): Promise<void> {
    const { browser, server } = this;
    this.browser = this.server = undefined;
    await browser?.close();
    if (server?.pid !== undefined && server.exitCode === null) {
      const exited = once(server, "exit");
      process.kill(-server.pid, "SIGKILL");
      await exited;
    }
  }

  private flags(): string[] {
    return [
      path.join(CACHE, "vscode", "code-server", "out", "node", "entry.js"),
      "--bind-addr=127.0.0.1:0",
      "--disable-telemetry",
      "--disable-update-check",
      "--disable-proxy",
      "--disable-getting-started-override",
      `--user-data-dir=${path.join(this.state, "user")}`,
      `--extensions-dir=${path.join(this.state, "extensions")}`,
    ];
  }

  /** Nothing else is inherited, so the user's own VS Code, ports and settings play no part. */
  private environment(): NodeJS.ProcessEnv {
    return { PATH: process.env.PATH, HOME: this.state, TMPDIR: this.state, PASSWORD: this.password, EXTENSIONS_GALLERY: "{}" };
  }
}
