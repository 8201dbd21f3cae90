// The extension's own installation of hublint. Each is made in a new folder, because an environment cannot be moved,
// and because another window may be running or installing one at the same time.

import { createHash, randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import * as path from "node:path";
import { inEnvironment, isProgram } from "./executables";
import { installWheel } from "./installers";
import type { Watcher } from "./run";

/** Written last, with the digest of the wheel: builds may differ though their version does not. */
const RECEIPT = "installed-from";
const DAY = 24 * 60 * 60 * 1000;

export class PrivateCopy {
  constructor(
    private readonly storage: string,
    private readonly wheelFolder: string,
  ) {}

  program(): string | undefined {
    const environment = this.best();
    return environment && inEnvironment(environment, "hublint");
  }

  /** Whether it was installed by another build of the extension. */
  isStale(): boolean {
    const environment = this.best();
    return environment !== undefined && receiptOf(environment) !== this.digest();
  }

  async install(watcher: Watcher, preferredPython?: string): Promise<void> {
    const environment = path.join(this.storage, `env-${randomBytes(3).toString("hex")}`);
    await mkdir(this.storage, { recursive: true });
    await installWheel(this.wheel(), environment, watcher, preferredPython);
    await writeFile(path.join(environment, RECEIPT), this.digest());
  }

  /** Waits a day, by when other windows have most likely left the older copies. */
  async removeSuperseded(now = Date.now()): Promise<void> {
    const isOld = (environment: string) => now - statSync(environment).mtimeMs > DAY;
    const best = this.best();
    if (!best || !isOld(best)) return;
    for (const environment of this.environments()) {
      if (environment !== best && isOld(environment)) await rm(environment, { recursive: true, force: true });
    }
  }

  private best(): string | undefined {
    const whole = this.environments().filter(
      (folder) => receiptOf(folder) && isProgram(inEnvironment(folder, "hublint")),
    );
    return whole.find((folder) => receiptOf(folder) === this.digest()) ?? whole[0];
  }

  /** Newest first. */
  private environments(): string[] {
    const names = existsSync(this.storage) ? readdirSync(this.storage).filter((name) => name.startsWith("env-")) : [];
    return names.map((name) => path.join(this.storage, name)).sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  }

  private wheel(): string {
    const name = existsSync(this.wheelFolder) && readdirSync(this.wheelFolder).find((file) => file.endsWith(".whl"));
    if (!name) throw new Error("this build of the extension carries no wheel");
    return path.join(this.wheelFolder, name);
  }

  private digest(): string {
    return createHash("sha256").update(readFileSync(this.wheel())).digest("hex");
  }
}

function receiptOf(environment: string): string | undefined {
  const file = path.join(environment, RECEIPT);
  return existsSync(file) ? readFileSync(file, "utf8") : undefined;
}
