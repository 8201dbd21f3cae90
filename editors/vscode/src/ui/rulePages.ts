// A rule's page opens as rendered Markdown. Its bare link would show the source.

import { readFile } from "node:fs/promises";
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import { nameOf } from "../openFiles";

/** package.json has VS Code open this scheme in its Markdown preview. */
const SCHEME = "hublint-rule";
const files = new Map<string, string>();

/** The extension reads the file, so it is found on the server's machine even in a remote window. */
export function provideRulePages(): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    async provideTextDocumentContent(page) {
      const file = files.get(page.path);
      const text = file && (await readFile(file, "utf8").catch(() => undefined));
      return text ?? "Open this page again from one of the rule's findings.";
    },
  });
}

export const rulePages: Middleware = {
  handleDiagnostics(uri, diagnostics, next) {
    for (const { code } of diagnostics) {
      if (typeof code === "object") code.target = pageOf(code.target) ?? code.target;
    }
    next(uri, diagnostics);
  },
  window: {
    async showDocument(params, token, next) {
      const page = pageOf(vscode.Uri.parse(params.uri));
      if (page) {
        await vscode.commands.executeCommand("vscode.open", page, vscode.ViewColumn.Beside);
        return { success: true };
      }
      const shown = await next(params, token);
      return "success" in shown ? shown : { success: false };
    },
  },
};

function pageOf(file: vscode.Uri): vscode.Uri | undefined {
  if (file.scheme !== "file" || !file.path.endsWith(".md")) return undefined;
  const page = vscode.Uri.from({ scheme: SCHEME, path: `/${nameOf(file)}` });
  files.set(page.path, file.fsPath);
  return page;
}
