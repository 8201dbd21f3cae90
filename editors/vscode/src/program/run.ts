// Running one step of an installation.

import { spawn } from "node:child_process";
import { homedir } from "node:os";
import { createInterface } from "node:readline";

export interface Watcher {
  write(line: string): void;
  signal: AbortSignal;
}

/** Gives the lines that the program wrote, or throws the one that best says why it failed. */
export function run([program, ...args]: string[], watcher: Watcher): Promise<string[]> {
  watcher.write(`> ${[program, ...args].join(" ")}`);
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd: homedir(),
      signal: watcher.signal,
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
    });
    const lines: string[] = [];
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        lines.push(line);
        watcher.write(line);
      });
    }
    child.on("error", reject);
    child.on("close", (code) =>
      code === 0 ? resolve(lines) : reject(new Error(reasonIn(lines) ?? `${program} ended with code ${code}`)),
    );
  });
}

export function reasonIn(lines: string[]): string | undefined {
  const text = lines.join("\n");
  // pip ends by saying that a package does not exist, when in truth it could not ask.
  if (/NewConnectionError|ConnectTimeout|ProxyError|dns error|tcp connect error/.test(text))
    return "the package index could not be reached";
  if (/CERTIFICATE_VERIFY_FAILED|invalid peer certificate/.test(text))
    return "the package index's certificate is not trusted";
  if (/ensurepip is not\s+available/.test(text))
    return "this Python cannot make environments without the package python3-venv";
  const said = lines.map((line) => line.trim()).filter(Boolean);
  return (said.findLast((line) => /^(error\b|×)/i.test(line)) ?? said.at(-1))?.replace(/^(error:|×)\s*/i, "");
}
