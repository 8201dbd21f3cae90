// Finding the user's own hublint. Call this only in a trusted workspace, since it looks in the workspace's folders.

import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { log } from "../log";
import { configuredProgram } from "../settings";
import { executableName, inEnvironment, installedAs, isProgram, programFolders } from "./executables";

export async function findOwnProgram(): Promise<string | undefined> {
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const configured = configuredProgram().replace(/^~(?=[/\\])/, homedir());
  if (configured) {
    const bases = path.isAbsolute(configured) ? [""] : [...folders, ...programFolders()];
    const relative = executableName(configured.replace(/^\$\{workspaceFolder\}[/\\]/, ""));
    return bases.map((base) => path.resolve(base, relative)).find(isProgram);
  }
  const selected = (await selectedPython())?.sysPrefix;
  const local = folders.flatMap((folder) => [".venv", "venv"].map((name) => path.join(folder, name)));
  const environments = selected ? [selected, ...local] : local;
  const found = environments.map((root) => inEnvironment(root, "hublint")).find(isProgram) ?? installedAs("hublint")[0];
  if (!found) log.info(`hublint is in none of: ${[...environments, ...programFolders()].join(", ")}`);
  return found;
}

/** The interpreter chosen in the Python extension, which Positron has built in. */
export async function selectedPython(): Promise<{ uri?: vscode.Uri; sysPrefix?: string } | undefined> {
  try {
    const api = await vscode.extensions.getExtension("ms-python.python")?.activate();
    return (await api?.environments.resolveEnvironment(api.environments.getActiveEnvironmentPath()))?.executable;
  } catch {
    return undefined;
  }
}
