import { execFile } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { promisify } from "node:util";

export interface Surroundings {
  /** The value of `irta.server.path`, as far as it is allowed. */
  setting: string;
  extensionPath: string;
  workspacePath: string | undefined;
  searchPath: string;
}

const VERSION_TIME_LIMIT_MS = 30_000;
const WORKSPACE_VARIABLE = "${workspaceFolder}";
const SUFFIX = process.platform === "win32" ? ".exe" : "";

/** The setting, or none if it would let an untrusted workspace supply the program, even though the user wrote it. */
export function allowedSetting(setting: string, isTrusted: boolean): string {
  const wanted = withHome(setting.trim());
  const dependsOnWorkspace = wanted.includes(WORKSPACE_VARIABLE) || !(isName(wanted) || path.isAbsolute(wanted));
  return dependsOnWorkspace && !isTrusted ? "" : setting;
}

/** The program to run: the setting's, else the bundled one, else `irta` on PATH. Throws a message for the user. */
export function locateServer({ setting, extensionPath, workspacePath, searchPath }: Surroundings): string {
  const wanted = setting.trim();
  if (wanted === "") {
    const found = runnable(path.join(extensionPath, "server", "irta")) ?? onPath("irta", searchPath);
    if (found) return found;
    throw new Error('This copy of the extension has no irta server, and none is on PATH. Install irta, or set "irta.server.path".');
  }

  const expanded = withHome(wanted).replace(WORKSPACE_VARIABLE, () => workspacePath ?? ".");
  const file = path.resolve(workspacePath ?? os.homedir(), expanded);
  const found = isName(expanded) ? onPath(expanded, searchPath) : runnable(file);
  if (found) return found;
  const fault = isName(expanded) ? `"${expanded}" is not on PATH` : `"${file}" ${fs.existsSync(file) ? "is not an executable file" : "does not exist"}`;
  throw new Error(`The irta server ${fault}. Correct "irta.server.path", or clear it to use the bundled server.`);
}

/** The program's version. Asking first gives a clear error for a wrong or broken program, not a broken pipe. */
export async function serverVersion(program: string): Promise<string> {
  const { stdout } = await promisify(execFile)(program, ["--version"], { timeout: VERSION_TIME_LIMIT_MS });
  if (!stdout.startsWith("irta ")) throw new Error(`"${program}" is not the irta server. Correct "irta.server.path".`);
  return stdout.trim();
}

function withHome(setting: string): string {
  return setting.replace(/^~(?=[/\\])/, () => os.homedir());
}

function isName(program: string): boolean {
  return path.basename(program) === program;
}

function onPath(name: string, searchPath: string): string | undefined {
  const folders = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  return folders.map((folder) => runnable(path.join(folder, name))).find((file) => file !== undefined);
}

function runnable(file: string): string | undefined {
  return [file + SUFFIX, file].find((candidate) => {
    try {
      fs.accessSync(candidate, fs.constants.X_OK);
      return fs.statSync(candidate).isFile();
    } catch {
      return false;
    }
  });
}
