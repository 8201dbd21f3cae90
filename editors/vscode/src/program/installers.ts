// Making a Python environment with a wheel in it, by uv or by Python itself.

import { rm } from "node:fs/promises";
import { messageOf } from "../errors";
import { inEnvironment, installedAs, WINDOWS } from "./executables";
import { run, type Watcher } from "./run";

const OLDEST_MINOR = 10;
const NEWEST_MINOR = 16;

/** Tries each installer until one succeeds. hublint always comes from the wheel: its name on an index is not ours. */
export async function installWheel(
  wheel: string,
  environment: string,
  watcher: Watcher,
  preferredPython?: string,
): Promise<void> {
  let failure: unknown;
  for await (const steps of installers(`${wheel}[report]`, environment, watcher, preferredPython)) {
    try {
      for (const step of [...steps, [inEnvironment(environment, "hublint"), "--version"]]) await run(step, watcher);
      return;
    } catch (error) {
      failure ??= error;
      watcher.write(`That failed: ${messageOf(error)}`);
      await rm(environment, { recursive: true, force: true, maxRetries: 5 });
      watcher.signal.throwIfAborted();
    }
  }
  throw (
    failure ??
    new Error(`neither uv nor Python 3.${OLDEST_MINOR} or later was found. Install one of them, and try again`)
  );
}

async function* installers(requirement: string, environment: string, watcher: Watcher, preferredPython?: string) {
  const python = inEnvironment(environment, "python");
  for (const uv of installedAs("uv").slice(0, 1)) {
    yield [
      [uv, "venv", "--no-project", "--python", `>=3.${OLDEST_MINOR}`, environment],
      [uv, "pip", "install", "--compile-bytecode", "--python", python, requirement],
    ];
  }
  // One of each version, since the newest Python may have no pyarrow yet.
  const tried = new Set<number>();
  for (const base of pythons(preferredPython)) {
    const minor = await minorVersion(base, watcher);
    if (minor < OLDEST_MINOR || tried.has(minor)) continue;
    tried.add(minor);
    yield [
      [...base, "-I", "-m", "venv", environment],
      [
        python,
        "-I",
        "-m",
        "pip",
        "install",
        "--no-input",
        "--disable-pip-version-check",
        "--prefer-binary",
        "--retries=2",
        requirement,
      ],
    ];
  }
}

function pythons(preferred?: string): string[][] {
  const versions = Array.from(
    { length: NEWEST_MINOR - OLDEST_MINOR + 1 },
    (_, step) => `python3.${NEWEST_MINOR - step}`,
  );
  const programs = ["python3", "python", ...versions].flatMap(installedAs);
  // Apple's is 3.9, or else a stub that opens a dialog.
  const usable = programs.filter((file) => process.platform !== "darwin" || file !== "/usr/bin/python3");
  const launchers = WINDOWS ? installedAs("py").map((launcher) => [launcher, "-3"]) : [];
  return [...(preferred ? [[preferred]] : []), ...launchers, ...usable.map((file) => [file])];
}

/** 0 for anything that is not a working Python 3. */
async function minorVersion(python: string[], watcher: Watcher): Promise<number> {
  const lines = await run([...python, "--version"], watcher).catch(() => []);
  watcher.signal.throwIfAborted();
  return Number(/^Python 3\.(\d+)/m.exec(lines.join("\n"))?.[1] ?? 0);
}
