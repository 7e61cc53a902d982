// The diagram and the simulator, as a user sees them.

import assert from "node:assert/strict";
import type { FrameLocator, Locator } from "playwright-core";
import { until } from "./until";
import type { Workbench } from "./workbench";

export class Panel {
  private readonly frame: FrameLocator;

  constructor(private readonly code: Workbench) {
    this.frame = code.page.frameLocator('iframe.webview.ready[src*="extensionId=irta"]').frameLocator("#active-frame");
  }

  /** Opens a file, then its diagram by the button in the editor's title. */
  static async beside(code: Workbench, file: string): Promise<Panel> {
    await code.open(file);
    await code.page.locator(".editor-actions").getByLabel("Show Diagram").click();
    const panel = new Panel(code);
    await panel.find(".location").first().waitFor();
    return panel;
  }

  find(selector: string, hasText?: string | RegExp): Locator {
    return this.frame.locator(selector, { hasText });
  }

  button(name: string): Locator {
    return this.frame.getByRole("button", { name, exact: true });
  }

  /** Waits until the texts of all that `selector` finds are exactly these, in any order. */
  async has(selector: string, expected: string[]): Promise<void> {
    await until(async () => {
      const texts = await this.find(selector).allTextContents();
      assert.deepEqual(texts.map((text) => text.trim()).sort(), expected.toSorted());
    });
  }

  /** The pan and zoom. */
  camera(): Promise<string> {
    return this.find(".sheet").evaluate((sheet) => sheet.style.transform);
  }

  /** Makes a move of the simulator with the arrow keys and Enter alone. */
  async choose(label: RegExp): Promise<void> {
    const current = () => this.find(".timeline").getAttribute("aria-activedescendant");
    const before = await current();
    await until(async () => {
      if ((await this.find(".choice:focus .label", label).count()) > 0) return;
      await this.code.press("ArrowDown");
      assert.fail(`cannot choose ${label.source}`);
    });
    await this.code.press("Enter");
    await until(async () => assert.notEqual(await current(), before));
  }
}
