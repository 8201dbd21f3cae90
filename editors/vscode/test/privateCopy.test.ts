// Installs a tiny wheel that has no dependencies, so this needs Python or uv but no network.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { type TestContext, test } from "node:test";
import { PrivateCopy } from "../src/program/privateCopy";
import { reasonIn } from "../src/program/run";

const WHEEL = "hublint-1-py3-none-any.whl";
const MAKE_WHEEL = `
import sys, zipfile
with zipfile.ZipFile(sys.argv[1], "w") as wheel:
    wheel.writestr("tiny.py", f"def run(): print({sys.argv[2]!r})")
    wheel.writestr("hublint-1.dist-info/METADATA", "Metadata-Version: 2.1\\nName: hublint\\nVersion: 1\\nProvides-Extra: report\\n")
    wheel.writestr("hublint-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n")
    wheel.writestr("hublint-1.dist-info/entry_points.txt", "[console_scripts]\\nhublint = tiny:run\\n")
    wheel.writestr("hublint-1.dist-info/RECORD", "")
`;
const quiet = { write() {}, signal: new AbortController().signal };

function setUp(context: TestContext) {
  const top = mkdtempSync(path.join(tmpdir(), "hublint équipe "));
  context.after(() => rmSync(top, { recursive: true }));
  const [storage, wheels] = [path.join(top, "storage"), path.join(top, "wheel")];
  mkdirSync(wheels);
  const wheel = path.join(wheels, WHEEL);
  const build = (words: string) =>
    execFileSync(process.platform === "win32" ? "python" : "python3", ["-c", MAKE_WHEEL, wheel, words]);
  const copy = new PrivateCopy(storage, wheels);
  return { storage, wheel, build, copy, says: () => execFileSync(copy.program()!, { encoding: "utf8" }).trim() };
}

test("a new wheel of the same version replaces the copy, and the old one goes a day later", async (context) => {
  const { storage, build, copy, says } = setUp(context);
  build("first");
  assert.equal(copy.program(), undefined);
  await copy.install(quiet);
  assert.deepEqual([says(), copy.isStale()], ["first", false]);
  build("second");
  assert.deepEqual([says(), copy.isStale()], ["first", true]);
  await copy.install(quiet);
  await copy.removeSuperseded();
  assert.equal(readdirSync(storage).length, 2);
  await copy.removeSuperseded(Date.now() + 25 * 60 * 60 * 1000);
  assert.deepEqual([says(), copy.isStale(), readdirSync(storage).length], ["second", false, 1]);
});

test("a cancelled installation leaves nothing behind", async (context) => {
  const { storage, build, copy } = setUp(context);
  build("never");
  const stopper = new AbortController();
  const write = (line: string) =>
    line.includes(" install ") && setImmediate(() => stopper.abort(new Error("cancelled")));
  await assert.rejects(copy.install({ write, signal: stopper.signal }), /cancelled/);
  assert.deepEqual(readdirSync(storage), []);
});

test("pip's failure to reach the index is not taken for a missing package", () => {
  const lines = [
    "WARNING: Retrying after connection broken by 'NewConnectionError(...)'",
    "ERROR: No matching distribution found for numpy",
  ];
  assert.equal(reasonIn(lines), "the package index could not be reached");
  assert.equal(
    reasonIn([lines[1], "[notice] A new release of pip is available"]),
    "No matching distribution found for numpy",
  );
});
