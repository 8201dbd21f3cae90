// Keeps one server running once it is wanted, and knows why there is none.

import * as vscode from "vscode";
import { messageOf } from "../errors";
import { log } from "../log";
import type { PrivateCopy } from "../program/privateCopy";
import { findOwnProgram } from "../program/search";
import { configuredProgram } from "../settings";
import { installWithProgress } from "../ui/installing";
import { offerLog } from "../ui/notify";
import type { Connection } from "./connection";

export type State =
  | { kind: "idle" | "starting" | "installing" | "untrusted" | "missing" }
  | { kind: "notInstalled"; reason: string }
  | { kind: "notStarted" | "crashed"; program: string; reason: string }
  | { kind: "running" | "tooOld"; connection: Connection };

const MOST_CRASHES = 3;
const CRASH_MEMORY = 3 * 60 * 1000;

export class Supervisor {
  state: State = { kind: "idle" };
  private readonly changes = new vscode.EventEmitter<void>();
  /** The state has changed, or the server's verdicts have. */
  readonly onDidChange = this.changes.event;
  private turns: Promise<void> = Promise.resolve();
  private crashes: number[] = [];
  private isWanted = false;
  private hasTriedRefresh = false;

  constructor(private readonly privateCopy: PrivateCopy) {}

  get connection(): Connection | undefined {
    return "connection" in this.state ? this.state.connection : undefined;
  }

  /** Starts the server the first time, and waits until it runs or has failed. */
  want(): Promise<void> {
    return this.isWanted ? this.turns : this.restart();
  }

  restart(): Promise<void> {
    this.crashes = [];
    return this.inTurn(() => this.start());
  }

  async restartIfWanted(): Promise<void> {
    if (this.isWanted) await this.restart();
  }

  install(): Promise<void> {
    if (this.state.kind === "installing") return this.turns;
    return this.inTurn(async () => {
      if (!vscode.workspace.isTrusted) return this.become({ kind: "untrusted" });
      await this.stop("installing");
      try {
        await installWithProgress(this.privateCopy, "Installing hublint");
      } catch (error) {
        return this.become({ kind: "notInstalled", reason: messageOf(error) });
      }
      await this.start();
    });
  }

  async stop(next: "idle" | "starting" | "installing" = "idle"): Promise<void> {
    const connection = this.connection;
    this.become({ kind: next });
    await connection?.stop();
  }

  /** So that two servers never run at once. */
  private inTurn(work: () => Promise<void>): Promise<void> {
    this.isWanted = true;
    this.turns = this.turns.then(work).catch((error) => {
      log.error(messageOf(error));
      this.become({ kind: "notStarted", program: "hublint", reason: messageOf(error) });
    });
    return this.turns;
  }

  /** The user's own program comes first, so that the editor agrees with the hook and the command. */
  private async start(): Promise<void> {
    await this.stop("starting");
    // The server runs git, and git runs whatever a folder's .git/config names.
    if (!vscode.workspace.isTrusted) return this.become({ kind: "untrusted" });
    const own = await findOwnProgram();
    let state: State = own ? await this.connect(own) : { kind: "missing" };
    if (state.kind !== "running" && !configuredProgram() && this.privateCopy.program()) {
      if (own) log.warn(`${own} is too old or does not start, so the extension's own copy is used.`);
      if (state.kind === "tooOld") await state.connection.stop();
      await this.refreshPrivateCopy();
      state = await this.connect(this.privateCopy.program()!);
    }
    this.become(state);
    const connection = this.connection;
    connection?.shareOpenFiles().catch((error) => log.error(messageOf(error)));
    void connection?.ended.then((reason) => this.connection === connection && this.recover(connection.program, reason));
  }

  private async connect(program: string): Promise<State> {
    // Loaded only now: most windows never show a forecast, and the language client is most of the bundle.
    const { Connection } = await import("./connection.js");
    const connection = new Connection(program, () => this.changes.fire());
    const reason = await connection.start();
    return reason
      ? { kind: "notStarted", program, reason }
      : { kind: connection.isTooOld ? "tooOld" : "running", connection };
  }

  /** If this fails, the user is told, and the earlier copy still serves. */
  private async refreshPrivateCopy(): Promise<void> {
    this.privateCopy
      .removeSuperseded()
      .catch((error) => log.warn(`An earlier copy was not removed: ${messageOf(error)}`));
    if (this.hasTriedRefresh || !this.privateCopy.isStale()) return;
    this.hasTriedRefresh = true;
    this.become({ kind: "installing" });
    await installWithProgress(this.privateCopy, "Updating hublint").catch((error) =>
      offerLog(`hublint was not updated, so its earlier copy is used: ${messageOf(error)}.`),
    );
  }

  private recover(program: string, reason: string): void {
    log.error(`The server stopped: ${reason}`);
    this.crashes = [...this.crashes.filter((time) => Date.now() - time < CRASH_MEMORY), Date.now()];
    if (this.crashes.length >= MOST_CRASHES) return this.become({ kind: "crashed", program, reason });
    this.become({ kind: "starting" });
    void this.inTurn(() => this.start());
  }

  private become(state: State): void {
    this.state = state;
    this.changes.fire();
  }
}
