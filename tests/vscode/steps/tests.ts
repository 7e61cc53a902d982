import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { Panel } from "../panel";
import type { Step } from "../step";
import { until } from "../until";

/** In the gutter, and beside the line. */
const VERDICTS = ".codicon-testing-passed-icon, .codicon-testing-failed-icon, .test-error-content-widget, .test-message-inline-content";

export const tests: Step[] = [
  {
    name: "the Test Explorer runs a file that is not open, shows a failure's trace, and follows edits and new files",
    async run(code) {
      const row = (text: string | RegExp) => code.page.locator(".test-explorer .monaco-list-row", { hasText: text });
      const view = (name: string) => code.page.locator(`.activitybar .action-item:has(.codicon-${name}-view-icon)`);
      const folder = path.join(code.workspace, "more");
      try {
        await view("test").click();
        await row("kettle.irta").locator(".monaco-tl-twistie").click();
        await row("kettle.irta").hover();
        await row("kettle.irta").getByLabel("Run Test", { exact: true }).click();
        await row("= 7 · Kettle delay").locator(".codicon-testing-passed-icon").waitFor();
        await row("eventually Cold").locator(".codicon-testing-failed-icon").waitFor();

        await row("eventually Cold").click();
        const peek = code.page.locator(".zone-widget");
        await peek.getByText(/time\spasses\sfor\sever/).first().waitFor();
        await code.screenshots("test-explorer");
        await peek.getByText("Open Trace in Simulator").click();
        await new Panel(code).find("body", /click/).waitFor();

        await code.goTo("kettle.irta", "7\n  location Hot");
        const verdicts = code.page.locator(".monaco-editor").locator(VERDICTS);
        await until(async () => assert.ok((await verdicts.count()) >= 3));
        await code.press("Delete", "5");
        await row("outdated · Kettle delay").locator(".codicon-testing-skipped-icon").waitFor();
        await row("outdated · kettle.irta").locator(".codicon-testing-skipped-icon").waitFor();
        await until(async () => assert.equal(await verdicts.count(), 0));
        await code.command("Test: Run Tests in Current File");
        await row("= 5 · Kettle delay").locator(".codicon-testing-passed-icon:not(.retired)").waitFor();

        fs.mkdirSync(folder);
        fs.writeFileSync(path.join(folder, "added.irta"), 'import "../kettle.irta"\nassert Kettle reaches Hot\n');
        await row("added.irta").waitFor();
        fs.rmSync(folder, { recursive: true });
        await until(async () => assert.equal(await row("added.irta").count(), 0));
        await code.command("Test: Clear All Results");
        await code.page.locator(".part.panel").getByLabel(/^Hide Panel/).click();
      } finally {
        fs.rmSync(folder, { recursive: true, force: true });
        await view("explorer").click();
      }
    },
  },
];
