// One run of the server, and the language client that talks to it.

import {
  CloseAction,
  DidChangeConfigurationNotification,
  ErrorAction,
  ExecuteCommandRequest,
  LanguageClient,
  LogMessageNotification,
  MessageType,
  RevealOutputChannelOn,
  ShowMessageNotification,
} from "vscode-languageclient/node";
import { messageOf } from "../errors";
import { log } from "../log";
import { serverSettings } from "../settings";
import { notify } from "../ui/notify";
import { rulePages } from "../ui/rulePages";
import { launch, type ServerProcess } from "./process";
import { DOCUMENT_SELECTOR, Sharing } from "./sharing";

const NEEDED_COMMANDS = ["fileStatus", "followSavedFiles", "checkSavedFile", "applySafeFixes", "writeReport"];
const START_SECONDS = 60;

/** Keeps its own failures to the log: the status item and its messages say them in plainer words. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

export class Connection {
  private readonly sharing = new Sharing();
  private readonly process: ServerProcess;
  private readonly client: LanguageClient;

  constructor(
    readonly program: string,
    onStatusChanged: () => void,
  ) {
    this.process = launch(program);
    this.client = new QuietClient("hublint", async () => this.process.streams, {
      documentSelector: DOCUMENT_SELECTOR,
      initializationOptions: () => ({ settings: serverSettings(), statusNotifications: true }),
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => ({ action: CloseAction.DoNotRestart, handled: true, message: "The server has ended." }),
      },
      middleware: { ...this.sharing.middleware, ...rulePages },
      outputChannel: log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
    });
    this.client.onNotification("hublint/statusChanged", onStatusChanged);
    this.client.onNotification(
      ShowMessageNotification.type,
      ({ type, message }) => void notify(levelOf(type), message),
    );
    // The server has applied hublint.logLevel, so the channel's own level must not hide its debug lines.
    this.client.onNotification(LogMessageNotification.type, ({ type, message }) => log[levelOf(type)](message));
  }

  /** Settles with the reason. */
  get ended(): Promise<string> {
    return this.process.ended;
  }

  /** It marks problems, but lacks commands that the extension needs. */
  get isTooOld(): boolean {
    return !NEEDED_COMMANDS.every((command) => this.offers(command));
  }

  offers(command: string): boolean {
    return (
      this.client.initializeResult?.capabilities.executeCommandProvider?.commands.includes(`hublint.${command}`) ??
      false
    );
  }

  /** Gives the reason if it fails. */
  async start(): Promise<string | undefined> {
    const after = (seconds: number, reason: string) =>
      new Promise<string>((resolve) => setTimeout(resolve, seconds * 1000, reason).unref());
    // The client only sees a closed pipe, so the process is given a moment to say more.
    const starting = this.client.start().then(
      () => undefined,
      (error) => after(2, messageOf(error)),
    );
    const failure = await Promise.race([
      starting,
      this.ended,
      after(START_SECONDS, `it gave no answer in ${START_SECONDS} seconds`),
    ]);
    if (failure) await this.stop();
    return failure;
  }

  async stop(): Promise<void> {
    await this.client.dispose().catch(() => undefined);
    this.process.kill();
  }

  execute<Answer>(command: string, ...args: unknown[]): Promise<Answer> {
    return this.client.sendRequest(ExecuteCommandRequest.type, { command: `hublint.${command}`, arguments: args });
  }

  async shareOpenFiles(): Promise<void> {
    await this.sharing.offerDocuments(this.client);
    if (this.offers("followSavedFiles")) await this.sharing.offerSavedFiles(this.client);
  }

  shareSettings(): Promise<void> {
    return this.client.sendNotification(DidChangeConfigurationNotification.type, {
      settings: { hublint: serverSettings() },
    });
  }
}

function levelOf(type: MessageType): "error" | "warn" | "info" {
  return type === MessageType.Error ? "error" : type === MessageType.Warning ? "warn" : "info";
}
