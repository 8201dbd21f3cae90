import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient } from "vscode-languageclient/node";
import { configuredProgram, findProgram } from "./program";

interface Verdict {
  checked: number;
  errors: number;
  warnings: number;
}

let client: LanguageClient | undefined;
let log: vscode.LogOutputChannel;
let starting: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  log = vscode.window.createOutputChannel("hublint", { log: true });
  context.subscriptions.push(
    log,
    vscode.commands.registerCommand("hublint.restart", restart),
    vscode.commands.registerCommand("hublint.checkFile", checkFile),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("hublint") && restart()),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  await stopping?.dispose().catch(() => undefined);
}

/** Restarts take turns, so that two servers never run at once. */
function restart(): Promise<void> {
  starting = starting.then(deactivate).then(start).catch((error) => log.error(String(error)));
  return starting;
}

async function start(): Promise<void> {
  const command = await findProgram();
  if (!command) {
    void explainInstalling();
    return;
  }
  log.info(`Running ${command} server`);
  // By path, because the language of a CSV file depends on which other extensions are installed.
  const documentSelector = ["**/*.{csv,CSV,yml,yaml}", "**/metadata-*.txt"].map((pattern) => ({ scheme: "file", pattern }));
  client = new LanguageClient("hublint", { command, args: ["server"] }, { documentSelector, outputChannel: log });
  await client.start();
}

async function explainInstalling(): Promise<void> {
  const message = configuredProgram()
    ? `hublint.path is "${configuredProgram()}", which is not a program.`
    : 'hublint is not installed. Run "pipx install ." in a clone of hublint, or "pipx install git+URL" with its address.';
  const choice = await vscode.window.showErrorMessage(message, "Try Again", "Set Path");
  if (choice === "Try Again") await restart();
  if (choice === "Set Path") await vscode.commands.executeCommand("workbench.action.openSettings", "hublint.path");
}

async function checkFile(clicked?: vscode.Uri): Promise<void> {
  const uri = clicked ?? activeFile() ?? (await vscode.window.showOpenDialog({ openLabel: "Check" }))?.[0];
  await starting;
  if (!uri) return;
  if (!client) return explainInstalling();
  const name = uri.path.split("/").pop();
  const request = { command: "hublint.checkSavedFile", arguments: [client.code2ProtocolConverter.asUri(uri)] };
  const asking = client.sendRequest(ExecuteCommandRequest.type, request) as Promise<Verdict>;
  const progress = { location: vscode.ProgressLocation.Window, title: `hublint: checking ${name}` };
  const { checked, errors, warnings } = await vscode.window.withProgress(progress, () => asking);
  if (errors || warnings) await vscode.commands.executeCommand("workbench.actions.view.problems");
  const verdict = errors || warnings ? `errors: ${errors}, warnings: ${warnings}` : checked ? "no problems" : "not a submission";
  void vscode.window.showInformationMessage(`${name}: ${verdict}`);
}

/** From the tab, since a binary or very large file has no text editor that an extension can see. */
function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: vscode.Uri } | undefined;
  return input?.uri?.scheme === "file" ? input.uri : undefined;
}
