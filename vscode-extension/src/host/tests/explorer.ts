import * as vscode from "vscode";
import type { Server } from "../server/server";
import { Discovery } from "./discovery";
import { Runner } from "./runner";
import { TestTree } from "./tree";
import { Verdicts } from "./verdicts";

/** Puts the assertions and measures of the workspace into the Test Explorer. */
export function registerTests(
  register: (name: string, run: (argument: unknown) => unknown) => void,
  server: Server,
  storage: vscode.Memento,
): vscode.Disposable {
  const controller = vscode.tests.createTestController("irta", "IRTA");
  const verify = (request: vscode.TestRunRequest): Promise<void> => runner.run(request, controller.createTestRun(request));
  const profile = controller.createRunProfile("Verify", vscode.TestRunProfileKind.Run, verify, true);
  const tree = new TestTree(controller, new Verdicts(controller, profile, storage));
  const discovery = new Discovery(server, tree);
  const runner = new Runner(server, tree, discovery);

  controller.refreshHandler = () => discovery.refresh(true);
  profile.configureHandler = () => void vscode.commands.executeCommand("workbench.action.openSettings", "irta.tests");

  // An item's menu passes the item, and a message's button an object that holds it.
  register("simulateTest", async (argument) => {
    const { test, id = test?.id } = (argument ?? {}) as { test?: vscode.TestItem; id?: string };
    const simulate = tree.all().find(({ item }) => item.id === id)?.simulate;
    if (!simulate) throw new Error("This result is outdated. Run the test again.");
    await vscode.commands.executeCommand(simulate.command, ...simulate.arguments);
  });
  return vscode.Disposable.from(discovery, runner, controller);
}
