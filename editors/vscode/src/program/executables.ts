// Where programs are kept on each system.

import { accessSync, constants, lstatSync, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

export const WINDOWS = process.platform === "win32";

export function inEnvironment(environment: string, name: string): string {
  return path.join(environment, WINDOWS ? "Scripts" : "bin", executableName(name));
}

/** PATH, and then the usual places that an editor started from the desktop may not have on it. */
export function programFolders(): string[] {
  const onPath = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const personal = [".local", ".cargo"].map((name) => path.join(homedir(), name, "bin"));
  return [...new Set([...onPath, ...personal, ...(WINDOWS ? [] : ["/opt/homebrew/bin", "/usr/local/bin"])])];
}

export function installedAs(name: string): string[] {
  return programFolders()
    .map((folder) => path.join(folder, executableName(name)))
    .filter(isProgram);
}

export function isProgram(file: string): boolean {
  try {
    // Python from the Microsoft Store is a kind of link that can be run but not followed.
    if (WINDOWS) return !lstatSync(file).isDirectory();
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

export function executableName(name: string): string {
  return WINDOWS && !/\.exe$/i.test(name) ? `${name}.exe` : name;
}
