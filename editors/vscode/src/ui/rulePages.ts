// A rule's page opens as rendered Markdown beside the file. Its bare link would show the source, in the file's place.

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";

export const rulePages: Middleware = {
  handleDiagnostics(uri, diagnostics, next) {
    for (const { code } of diagnostics) {
      // By a command, the page is found on the server's machine even in a remote window.
      if (typeof code === "object") {
        code.target = vscode.Uri.from({ scheme: "command", path: "hublint.explainRule", query: JSON.stringify([code.value]) });
      }
    }
    next(uri, diagnostics);
  },
  window: {
    async showDocument(params, token, next) {
      const uri = vscode.Uri.parse(params.uri);
      if (uri.scheme === "file" && uri.path.endsWith(".md")) {
        try {
          await vscode.commands.executeCommand("markdown.showPreviewToSide", uri);
          return { success: true };
        } catch {
          // The built-in Markdown extension is switched off, so the source will have to do.
        }
      }
      const shown = await next(params, token);
      return "success" in shown ? shown : { success: false };
    },
  },
};
