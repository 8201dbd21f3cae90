// A file's report, in a panel beside it.

import { readFile } from "node:fs/promises";
import * as vscode from "vscode";
import { nameOf } from "../openFiles";

const panels = new Map<string, vscode.WebviewPanel>();

export async function showReport(file: vscode.Uri, reportPath: string): Promise<void> {
  const html = await readFile(reportPath, "utf8");
  const panel = panels.get(String(file)) ?? createPanel(file);
  panel.title = `Report: ${nameOf(file)}`;
  panel.webview.html = html;
  panel.reveal(undefined, true);
}

function createPanel(file: vscode.Uri): vscode.WebviewPanel {
  const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
  // The page holds all it needs, so it gets no access to files.
  const options = { enableScripts: true, enableFindWidget: true, localResourceRoots: [] };
  const panel = vscode.window.createWebviewPanel("hublint.report", "Report", place, options);
  panels.set(String(file), panel);
  const edits = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (contentChanges.length && String(document.uri) === String(file))
      panel.title = `Outdated report: ${nameOf(file)}`;
  });
  panel.onDidDispose(() => {
    edits.dispose();
    panels.delete(String(file));
  });
  return panel;
}
