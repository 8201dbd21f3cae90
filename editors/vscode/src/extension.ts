// Connects VS Code's events to the parts of the extension. No program runs until a hub or a forecast is in sight.

import * as path from "node:path";
import * as vscode from "vscode";
import { messageOf } from "./errors";
import { log } from "./log";
import { filesInTabs, onDidChangeOpenFiles, relevanceOfOpen } from "./openFiles";
import { PrivateCopy } from "./program/privateCopy";
import { touchesHub } from "./relevance";
import { type State, Supervisor } from "./server/supervisor";
import { FileCommands } from "./ui/fileCommands";
import { showMenu } from "./ui/menu";
import { provideRulePages } from "./ui/rulePages";
import { StatusItem } from "./ui/statusItem";
import { explain, troubleWith } from "./ui/trouble";

let supervisor: Supervisor;

export function activate(context: vscode.ExtensionContext): void {
  supervisor = new Supervisor(
    new PrivateCopy(context.globalStorageUri.fsPath, context.asAbsolutePath(path.join("dist", "wheel"))),
  );
  context.subscriptions.push(
    log,
    new StatusItem(supervisor),
    ...registerCommands(),
    provideRulePages(),
    explainEachTroubleOnce(),
    onDidChangeOpenFiles(followOpenFiles),
    vscode.workspace.onDidChangeWorkspaceFolders(followFolders),
    vscode.workspace.onDidChangeConfiguration(followSettings),
    vscode.workspace.onDidGrantWorkspaceTrust(() => supervisor.restartIfWanted()),
  );
  followOpenFiles();
  void followFolders();
}

export function deactivate(): Promise<void> {
  return supervisor.stop();
}

function registerCommands(): vscode.Disposable[] {
  const files = new FileCommands(supervisor);
  const commands: Record<string, (clicked?: vscode.Uri) => unknown> = {
    fixAll: (clicked) => files.fixAll(clicked),
    openReport: (clicked) => files.openReport(clicked),
    checkFile: (clicked) => files.checkFile(clicked),
    install: () => supervisor.install(),
    restart: () => supervisor.restart(),
    showLog: () => log.show(true),
    showMenu: () => showMenu(supervisor.state),
  };
  return Object.entries(commands).map(([name, action]) => vscode.commands.registerCommand(`hublint.${name}`, action));
}

function explainEachTroubleOnce(): vscode.Disposable {
  let explained: State | undefined;
  return supervisor.onDidChange(() => {
    const trouble = troubleWith(supervisor.state);
    // VS Code has a banner of its own for an untrusted workspace.
    if (trouble && supervisor.state !== explained && supervisor.state.kind !== "untrusted") explain(trouble);
    explained = supervisor.state;
  });
}

function followOpenFiles(): void {
  if (supervisor.state.kind === "idle" && filesInTabs().some((uri) => relevanceOfOpen(uri) !== "unrelated"))
    void supervisor.want();
  supervisor.connection?.shareOpenFiles().catch((error) => log.error(messageOf(error)));
}

/** With a hub in the workspace, new work is checked without being opened. */
async function followFolders(): Promise<void> {
  for (const { uri } of vscode.workspace.workspaceFolders ?? []) {
    if (supervisor.state.kind === "idle" && uri.scheme === "file" && (await touchesHub(uri.fsPath)))
      await supervisor.want();
  }
}

async function followSettings(change: vscode.ConfigurationChangeEvent): Promise<void> {
  if (change.affectsConfiguration("hublint.path")) await supervisor.restartIfWanted();
  else if (change.affectsConfiguration("hublint")) await supervisor.connection?.shareSettings();
}
