// Finding the hublint program.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

const WINDOWS = process.platform === "win32";
const PROGRAM = WINDOWS ? "hublint.exe" : "hublint";
const SCRIPTS = WINDOWS ? "Scripts" : "bin";

export function configuredProgram(): string {
  return vscode.workspace.getConfiguration("hublint").get<string>("path", "").trim();
}

export async function findProgram(): Promise<string | undefined> {
  // Nothing that lies in an untrusted workspace may be run.
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []).map((f) => f.uri.fsPath) : [];
  const onPath = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const configured = configuredProgram().replace(/^~(?=[/\\])/, homedir());
  if (configured) {
    const bases = path.isAbsolute(configured) ? [""] : [...folders, ...onPath];
    const relative = configured.replace(/^\$\{workspaceFolder\}[/\\]/, "");
    return bases.map((base) => path.resolve(base, relative)).find(isProgram);
  }
  const environments = [
    ...(await selectedEnvironment()),
    ...folders.flatMap((folder) => [".venv", "venv"].map((name) => path.join(folder, name))),
  ];
  // pipx and uv install to ~/.local/bin, which an editor started from the desktop may not have on its PATH.
  const places = [...environments.map((root) => path.join(root, SCRIPTS)), ...onPath, path.join(homedir(), ".local", "bin")];
  return places.map((folder) => path.join(folder, PROGRAM)).find(isProgram);
}

/** The environment chosen in the Python extension, which Positron has built in. */
async function selectedEnvironment(): Promise<string[]> {
  if (!vscode.workspace.isTrusted) return [];
  try {
    const api = await vscode.extensions.getExtension("ms-python.python")?.activate();
    const chosen = await api?.environments.resolveEnvironment(api.environments.getActiveEnvironmentPath());
    return chosen?.executable.sysPrefix ? [chosen.executable.sysPrefix] : [];
  } catch {
    return [];
  }
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
