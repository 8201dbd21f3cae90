import * as vscode from "vscode";

export function configuredProgram(): string {
  return vscode.workspace.getConfiguration("hublint").get<string>("path", "").trim();
}

export function serverSettings(): object {
  const settings = vscode.workspace.getConfiguration("hublint");
  return { select: settings.get("select"), ignore: settings.get("ignore"), logLevel: settings.get("logLevel") };
}
