// Draws every view of every model in a folder with the extension's own layout and page, outside VS Code, which is far quicker.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import type { BrowserContext, Page } from "playwright-core";
import { Layout } from "../../../vscode-extension/src/host/panel/layout";
import { pageHtml } from "../../../vscode-extension/src/host/panel/pageHtml";
import { drawingOf, TileLayout } from "../../../vscode-extension/src/host/panel/tileLayout";
import type { DiagramResult, Picture, View } from "../../../vscode-extension/src/shared/diagram";
import { collisions } from "./collisions";
import { Server } from "./server";

const VIEWS: View[] = ["model", "oneClock", "deterministic", "regions"];

export interface Findings {
  /** Such as `tdma.irta Schedule model`. */
  drawn: string[];
  faults: string[];
}

/** Each view is looked at three times: in the panel across and down, and as the whole graph that `export` prints too. */
export async function inspectDrawings(context: BrowserContext, folder: string, dist: string, binary: string): Promise<Findings> {
  const [server, layout] = [await Server.start(binary), new Layout(path.join(dist, "layoutWorker.js"), 120_000)];
  const [panel, viewer] = [await panelPage(context, dist), await context.newPage()];
  const findings: Findings = { drawn: [], faults: [] };
  const inspect = async (name: string, page: Page, selector: string) => {
    const { labels, found } = await page.locator(selector).evaluate(collisions);
    findings.faults.push(...(labels > 0 ? found : ["it has no text"]).map((fault) => `${name}: ${fault}`));
  };
  try {
    assert.ok(await viewer.evaluate(hasHelvetica), "the browser needs a font as wide as Helvetica, such as that of fonts-liberation");
    for await (const { name, view, result } of diagrams(server, folder)) {
      const tiles = await new TileLayout(layout).render(result, { isCancellationRequested: false });
      for (const direction of ["across", "down"] as const) {
        const turned = tiles.map((tile) => ({ ...tile, across: tile[direction], down: tile[direction] }));
        await show(panel, { ...drawingOf(result, turned), subject: name + direction, automata: [], automaton: null, view, outdated: false, reason: null });
        await inspect(`${name} ${direction}`, panel, ".sheet > svg");
      }
      if (result.dot !== null) {
        await viewer.setContent(`<body style="text-rendering: geometricPrecision">${await layout.render(result.dot)}`);
        await inspect(`${name} whole`, viewer, "svg");
      }
      findings.drawn.push(name);
    }
    return findings;
  } finally {
    server.stop();
    layout.stop();
    await Promise.all([panel.close(), viewer.close()]);
  }
}

/** The panel adapts to any font, but a plain viewer of Graphviz's SVG does not. */
function hasHelvetica(): boolean {
  const context = document.createElement("canvas").getContext("2d");
  if (context) context.font = "100px Helvetica, sans-serif";
  return Math.round(context?.measureText("0").width ?? 0) === 56;
}

export async function panelPage(context: BrowserContext, dist: string): Promise<Page> {
  const page = await context.newPage();
  await page.setViewportSize({ width: 560, height: 760 });
  await page.evaluate(() => void Object.assign(window, { acquireVsCodeApi: () => ({ postMessage: () => undefined }) }));
  await page.setContent(pageHtml(dist));
  return page;
}

export async function show(page: Page, picture: Picture): Promise<void> {
  await page.evaluate((picture) => window.dispatchEvent(new MessageEvent("message", { data: { type: "picture", picture } })), picture);
}

/** Leaves out the views that do not exist or are too large, but never a model. */
async function* diagrams(server: Server, folder: string): AsyncGenerator<{ name: string; view: View; result: DiagramResult }> {
  const files = fs.readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".irta"));
  for (const name of files.sort()) {
    const file = path.join(folder, name);
    const { automata, automaton: first } = await server.ask("irta/diagram", file, {});
    for (const automaton of automata.length > 0 ? automata.map((it) => it.name) : [first ?? undefined]) {
      for (const view of VIEWS) {
        const result = await server.ask("irta/diagram", file, { automaton, view, tiles: true });
        if (result.reason === null) yield { name: `${name} ${result.automaton ?? ""} ${view}`, view, result };
        else if (view === "model" && !result.reason.includes("too large")) throw new Error(`${name}: ${result.reason}`);
      }
    }
  }
}
