// The server's process, with its last words for when it ends.

import { spawn } from "node:child_process";
import { homedir } from "node:os";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { log } from "../log";

export interface ServerProcess {
  streams: { reader: Readable; writer: Writable };
  /** Settles with the reason. */
  ended: Promise<string>;
  kill(): void;
}

export function launch(program: string): ServerProcess {
  log.info(`Running ${program} server`);
  // Not in the workspace: Windows would look there first for git.
  const child = spawn(program, ["server"], { cwd: homedir(), windowsHide: true });
  let lastWords = "";
  createInterface({ input: child.stderr }).on("line", (line) => {
    lastWords = line.trim() || lastWords;
    log.error(line);
  });
  const ended = new Promise<string>((resolve) => {
    child.on("error", (error) => resolve(error.message));
    child.on("close", (code, signal) =>
      resolve(signal ? `it was ended by ${signal}` : lastWords || `it ended with code ${code}`),
    );
  });
  return { streams: { reader: child.stdout, writer: child.stdin }, ended, kill: () => child.kill() };
}
