// What the window has open. Tabs are asked, since a binary or very large file has no document that an extension sees.

import * as vscode from "vscode";
import { isTable, type Relevance, relevanceOf, START_LENGTH } from "./relevance";

export function activeTab(): vscode.Tab | undefined {
  return vscode.window.tabGroups.activeTabGroup.activeTab;
}

export function fileIn(tab: vscode.Tab | undefined): vscode.Uri | undefined {
  const input = tab?.input as { uri?: vscode.Uri; modified?: vscode.Uri } | undefined;
  const uri = input?.uri ?? input?.modified;
  return uri?.scheme === "file" ? uri : undefined;
}

export function filesInTabs(): vscode.Uri[] {
  return vscode.window.tabGroups.all.flatMap((group) => group.tabs.flatMap((tab) => fileIn(tab) ?? []));
}

export function documentOf(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
}

export function relevanceOfOpen(uri: vscode.Uri): Relevance {
  if (uri.scheme !== "file") return "unrelated";
  const document = documentOf(uri);
  if (!document) return relevanceOf(uri.fsPath);
  return relevanceOf(uri.fsPath, () => document.getText(new vscode.Range(0, 0, 200, 0)).slice(0, START_LENGTH));
}

/** Whether the server has to read this table from disk: parquet, an archive, or a CSV above 50 MiB. */
export function isOnlyOnDisk(uri: vscode.Uri): boolean {
  return isTable(uri.path) && !(/\.csv$/i.test(uri.path) && documentOf(uri));
}

export function nameOf(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

/** Also on saving, which may be what makes a file look like a submission. */
export function onDidChangeOpenFiles(listener: () => void): vscode.Disposable {
  const { window, workspace } = vscode;
  const events: vscode.Event<unknown>[] = [
    window.tabGroups.onDidChangeTabs,
    window.tabGroups.onDidChangeTabGroups,
    workspace.onDidOpenTextDocument,
    workspace.onDidCloseTextDocument,
    workspace.onDidSaveTextDocument,
  ];
  let timer: NodeJS.Timeout | undefined;
  // A tab and its document arrive one after the other, and are better judged together.
  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(listener, 200);
  };
  return vscode.Disposable.from(...events.map((event) => event(soon)), { dispose: () => clearTimeout(timer) });
}
