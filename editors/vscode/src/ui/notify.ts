import * as vscode from "vscode";
import { plainText } from "./plainText";

export interface Action {
  title: string;
  command: string;
  arguments?: unknown[];
}

export const SHOW_LOG: Action = { title: "Show Log", command: "hublint.showLog" };

export async function notify(level: "error" | "warn" | "info", message: string, ...buttons: Action[]): Promise<void> {
  const show = { error: "showErrorMessage", warn: "showWarningMessage", info: "showInformationMessage" } as const;
  await perform(await vscode.window[show[level]](plainText(message), ...buttons));
}

export function offerLog(message: string): void {
  void notify("error", message, SHOW_LOG);
}

export async function perform(action: Action | undefined): Promise<void> {
  if (action) await vscode.commands.executeCommand(action.command, ...(action.arguments ?? []));
}
