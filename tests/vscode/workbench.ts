// What a user does in VS Code, as keys and clicks.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import type { Locator, Page } from "playwright-core";
import { OUTPUT } from "./installation";
import { until } from "./until";

/** The wait inside an attempt that is repeated until it works. */
export const BRIEFLY = { timeout: 5000 };

/** Between two keys of a quick typist. */
const PAUSE_MS = 100;

const THEMES = [
  { shade: "dark", theme: "Default Dark Modern", kind: "vs-dark" },
  { shade: "light", theme: "Default Light Modern", kind: "vs" },
];

export class Workbench {
  readonly editor: Locator;
  readonly errors: Locator;
  readonly suggestions: Locator;
  /** The files as each step finds them. */
  private readonly originals: Map<string, string>;

  constructor(
    readonly page: Page,
    readonly workspace: string,
  ) {
    this.editor = page.locator('.editor-instance[data-mode-id="irta"] > .monaco-editor').first();
    this.errors = this.editor.locator(".squiggly-error");
    this.suggestions = page.locator(".suggest-widget.visible .monaco-list-row");
    const files = [".vscode/settings.json", ...fs.readdirSync(workspace).filter((name) => name !== ".vscode")];
    this.originals = new Map(files.map((name) => [name, this.read(name)]));
  }

  read(name: string): string {
    return fs.readFileSync(path.join(this.workspace, name), "utf8");
  }

  /** Where `needle` first occurs in a file as the step found it, counted from 1. */
  place(name: string, needle: string): { line: number; column: number } {
    const text = this.originals.get(name) ?? "";
    assert.ok(text.includes(needle), `${name} has no ${needle}`);
    const before = text.slice(0, text.indexOf(needle)).split("\n");
    return { line: before.length, column: (before.at(-1)?.length ?? 0) + 1 };
  }

  configure(settings: Record<string, unknown>): void {
    fs.writeFileSync(path.join(this.workspace, ".vscode", "settings.json"), JSON.stringify(settings));
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  async open(name: string): Promise<void> {
    await this.pick(name, name);
    await this.activeTab(name).waitFor();
    await this.editor.locator(".view-line").first().waitFor();
  }

  /** By its whole title, since that of a diagram's tab ends in a file's name too. */
  activeTab(name: string): Locator {
    return this.page.locator(".tab.active", { has: this.page.getByText(name, { exact: true }) });
  }

  async goTo(name: string, needle: string): Promise<void> {
    const { line, column } = this.place(name, needle);
    await this.focusEditor();
    await this.pick(`:${line}:${column}`, `line ${line}`);
    await this.cursorIsAt(`Ln ${line}, Col ${column}`);
  }

  async focusEditor(): Promise<void> {
    await this.page.locator(".tab.active").first().locator(".label-name").click();
  }

  async cursorIsAt(status: string): Promise<void> {
    await this.page.locator('[id="status.editor.selection"]', { hasText: status }).waitFor();
  }

  /** Opens the hover at the cursor, again and again until the server's part of it is there. */
  async hover(expected: string | RegExp): Promise<Locator> {
    const hover = this.page.locator(".monaco-hover:visible", { hasText: expected });
    await until(async () => {
      await this.press("Escape", "Control+k", "Control+i");
      await hover.waitFor(BRIEFLY);
    });
    return hover;
  }

  /** Lets the editor catch up. Until it has coloured the lines above, it neither indents nor closes brackets. */
  async settle(): Promise<void> {
    await this.page.evaluate(async (pause) => {
      await new Promise(requestAnimationFrame);
      await new Promise((resolve) => setTimeout(resolve, pause));
      await new Promise((resolve) => requestIdleCallback(resolve));
    }, PAUSE_MS);
  }

  /** Types until a suggestion shows. VS Code drops an answer that typing overtakes, so the last key is repeated. */
  async typeFor(text: string, label: string | RegExp): Promise<void> {
    await this.page.keyboard.type(text);
    await until(async () => {
      await this.settle();
      await this.press("Escape", "Backspace");
      await this.page.keyboard.type(text.slice(-1));
      await this.suggestions.filter({ hasText: label }).first().waitFor(BRIEFLY);
    });
  }

  /** Chooses from the light bulb's menu by keyboard, since the menu intercepts clicks. */
  async codeAction(title: RegExp, screenshot?: string): Promise<void> {
    const rows = this.page.locator(".action-widget .monaco-list-row.action");
    await until(async () => {
      await this.press("Escape", "Control+.");
      await rows.filter({ hasText: title }).first().waitFor(BRIEFLY);
    });
    await until(async () => {
      if (title.test(await rows.and(this.page.locator(".focused")).innerText())) return;
      await this.press("ArrowDown");
      assert.fail(`cannot choose ${title.source}`);
    });
    if (screenshot) await this.screenshot(screenshot);
    await this.press("Enter");
  }

  /** Saves until the file on disk matches, and gives its text. */
  async saved(name: string, expected: RegExp): Promise<string> {
    return until(async () => {
      await this.press("Control+s");
      assert.match(this.read(name), expected);
      return this.read(name);
    });
  }

  /** The lines on screen. The editor keeps them in no order, and with no-break spaces. */
  async visibleText(): Promise<string> {
    const lines = await this.editor.locator(".view-lines > .view-line").evaluateAll((nodes: HTMLElement[]) =>
      nodes.sort((a, b) => a.offsetTop - b.offsetTop).map((node) => node.textContent),
    );
    return lines.join("\n").replaceAll("\u00a0", " ");
  }

  async shows(expected: RegExp): Promise<void> {
    await until(async () => assert.match(await this.visibleText(), expected));
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  /** Answers an open or save dialog with a file of the workspace. */
  async chooseFile(title: string, name: string): Promise<void> {
    const dialog = this.page.locator(".quick-input-widget", { hasText: title });
    await dialog.locator(".monaco-list-row").first().waitFor();
    await until(async () => {
      await dialog.locator(".quick-input-box input").fill(path.join(this.workspace, name), BRIEFLY);
      await this.press("Enter");
      await dialog.waitFor({ state: "hidden", ...BRIEFLY });
    });
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: path.join(OUTPUT, `${name}.png`), animations: "disabled" });
  }

  /** Takes one in a dark theme and one in a light theme, which then stays. */
  async screenshots(name: string): Promise<void> {
    const file = path.join(this.workspace, ".vscode", "settings.json");
    const settings = JSON.parse(fs.readFileSync(file, "utf8")) as Record<string, unknown>;
    for (const { shade, theme, kind } of THEMES) {
      this.configure({ ...settings, "workbench.colorTheme": theme });
      await this.page.locator(`.monaco-workbench.${kind}`).waitFor();
      // A webview hears of the theme after the window.
      for (const frame of this.page.frames()) {
        await until(async () => assert.equal(await frame.locator(`body[data-vscode-theme-kind]:not(.vscode-${shade})`).count(), 0));
      }
      await this.screenshot(`${name}-${shade}`);
    }
  }

  /** Closes every tab and restores the files, so that no step depends on another. */
  async reset(): Promise<void> {
    await this.press("Escape");
    await this.command("Notifications: Clear All Notifications");
    if (await this.page.locator(".part.panel").isVisible()) await this.press("Control+j");
    const tabs = this.page.locator(".tabs-container .tab");
    for (let open = await tabs.count(); open > 0; open = await tabs.count()) {
      await this.command("View: Revert and Close Editor");
      await until(async () => assert.ok((await tabs.count()) < open));
    }
    for (const [name, text] of this.originals) {
      if (this.read(name) !== text) fs.writeFileSync(path.join(this.workspace, name), text);
    }
  }

  private async pick(text: string, row: string): Promise<void> {
    await until(async () => {
      await this.press("F1");
      await this.page.locator(".quick-input-box input").fill(text, BRIEFLY);
      await this.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: row }).waitFor(BRIEFLY);
    });
    await this.press("Enter");
  }
}
