import * as vscode from "vscode";
import { log } from "../log";
import type { PrivateCopy } from "../program/privateCopy";
import { selectedPython } from "../program/search";

export async function installWithProgress(copy: PrivateCopy, title: string): Promise<void> {
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  await vscode.window.withProgress(options, async (progress, token) => {
    const stopper = new AbortController();
    token.onCancellationRequested(() => stopper.abort(new Error("you cancelled it")));
    progress.report({ message: "downloading its dependencies ([log](command:hublint.showLog))" });
    await copy.install(
      { write: (line) => log.info(line), signal: stopper.signal },
      (await selectedPython())?.uri?.fsPath,
    );
  });
}
