// Which open files the server hears of. A glob cannot tell a forecast from any other CSV file, so this filters them.

import * as vscode from "vscode";
import {
  DidOpenTextDocumentNotification,
  ExecuteCommandRequest,
  type LanguageClient,
  type Middleware,
} from "vscode-languageclient/node";
import { filesInTabs, isOnlyOnDisk, relevanceOfOpen } from "../openFiles";

/** By path, because the language of a CSV file depends on which other extensions are installed. */
export const DOCUMENT_SELECTOR = [
  "**/*.{[cC][sS][vV],[yY][mM][lL],[yY][aA][mM][lL]}",
  "**/*[mM]etadata*.txt",
  "**/{hub-config,round_metadata}/**",
  "**/{project-config.json,hublint.toml,pyproject.toml}",
].map((pattern) => ({ scheme: "file", pattern }));

export class Sharing {
  private readonly documents = new Set<vscode.TextDocument>();
  private savedFiles = "";

  readonly middleware: Middleware = {
    didOpen: async (document, next) => {
      if (this.documents.has(document) || relevanceOfOpen(document.uri) === "unrelated") return;
      this.documents.add(document);
      await next(document);
    },
    didChange: async (change, next) => (this.documents.has(change.document) ? next(change) : undefined),
    didSave: async (document, next) => (this.documents.has(document) ? next(document) : undefined),
    didClose: async (document, next) => (this.documents.delete(document) ? next(document) : undefined),
    provideHover: (document, at, token, next) => (this.documents.has(document) ? next(document, at, token) : undefined),
    provideCompletionItem: (document, at, context, token, next) =>
      this.documents.has(document) ? next(document, at, context, token) : undefined,
    provideCodeActions: (document, range, context, token, next) =>
      this.documents.has(document) ? next(document, range, context, token) : undefined,
  };

  /** A file that was passed over may since have become a forecast, or its folder a hub. */
  async offerDocuments(client: LanguageClient): Promise<void> {
    const opening = client.getFeature(DidOpenTextDocumentNotification.method);
    for (const document of vscode.workspace.textDocuments) {
      if (!this.documents.has(document)) await opening.getProvider(document)?.send(document);
    }
  }

  async offerSavedFiles(client: LanguageClient): Promise<void> {
    const files = filesInTabs().filter((uri) => isOnlyOnDisk(uri) && relevanceOfOpen(uri) !== "unrelated");
    const uris = [...new Set(files.map(String))].sort();
    if (uris.join() === this.savedFiles) return;
    this.savedFiles = uris.join();
    await client.sendRequest(ExecuteCommandRequest.type, { command: "hublint.followSavedFiles", arguments: [uris] });
  }
}
