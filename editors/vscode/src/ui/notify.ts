import * as vscode from "vscode";
import { plainText } from "./plainText";

export interface Action {
  title: string;
  command?: string;
  arguments?: unknown[];
}

export const SHOW_LOG: Action = { title: "Show Log", command: "hublint.showLog" };
const ONE_LINE = 55;

export async function notify(level: "error" | "warn" | "info", message: string, ...buttons: Action[]): Promise<void> {
  const show = { error: "showErrorMessage", warn: "showWarningMessage", info: "showInformationMessage" } as const;
  // VS Code cuts a message to one line unless it has a button.
  if (!buttons.length && message.length > ONE_LINE) buttons.push({ title: "OK" });
  await perform(await vscode.window[show[level]](plainText(message), ...buttons));
}

export function offerLog(message: string): void {
  void notify("error", message, SHOW_LOG);
}

export async function perform(action: Action | undefined): Promise<void> {
  if (action?.command) await vscode.commands.executeCommand(action.command, ...(action.arguments ?? []));
}
