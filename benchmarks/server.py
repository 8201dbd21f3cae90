"""From a keystroke to its published diagnostics, over standard input and output, beside a full re-lint."""

import json
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import hubs
from timing import HUBLINT

KEYSTROKES = 200


class Client:
    def __init__(self):
        self.process = subprocess.Popen([HUBLINT, "server"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.send({"id": 1, "method": "initialize", "params": {"capabilities": {}, "processId": None}})
        self.receive()
        self.send({"method": "initialized", "params": {}})

    def send(self, message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def receive(self):
        headers = dict(line.split(b":", 1) for line in iter(self.process.stdout.readline, b"\r\n"))
        return json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))

    def time(self, method, params):
        """Milliseconds until the diagnostics of this very version arrive, and those diagnostics."""
        start = time.perf_counter()
        self.send({"method": f"textDocument/{method}", "params": params})
        while (answer := self.receive().get("params", {})).get("version") != params["textDocument"]["version"]:
            pass
        return 1000 * (time.perf_counter() - start), answer["diagnostics"]


def measure(title, path, text):
    client, lines, uri = Client(), text.splitlines(), path.as_uri()
    opening, _ = client.time("didOpen", {"textDocument": {"uri": uri, "languageId": "csv", "version": 0, "text": text}})
    versions = iter(range(1, 10_000))

    def edit(line, start, end, new):
        where = {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}
        document = {"uri": uri, "version": next(versions)}
        return client.time("didChange", {"textDocument": document, "contentChanges": [{"range": where, "text": new}]})

    chance, times = random.Random(1), []
    for number in range(KEYSTROKES // 2):
        line = chance.randrange(1, len(lines))
        column = chance.randrange(len(lines[line]))
        typing, found = edit(line, column, column, "#")
        assert "sample" in lines[line] or any(diagnostic["range"]["start"]["line"] == line for diagnostic in found)
        times += [typing, edit(line, column, column + 1, "")[0]]
        # Now and then a pause lets the table-wide rules start, so that some keystrokes land in their midst.
        time.sleep(0.32 if number % 5 == 0 else 0.01)
    relint = statistics.median(edit(0, 0, 1, "r")[0] for _ in range(5))
    client.process.stdin.close()
    client.process.wait()
    median, p95 = statistics.median(times), statistics.quantiles(times, n=20)[-1]
    print(f"{len(lines) - 1:<9,} {title:<16} {opening:7.0f} {median:10.1f} {p95:8.1f} {relint:16.0f}")


print("rows      file             open ms  median ms   p95 ms  full re-lint ms")
for samples in (260, 2336):
    with tempfile.TemporaryDirectory() as folder:
        hubs.weekly_hub(Path(folder), samples)
        path = hubs.weekly_forecast(Path(folder), "team-model", hubs.ROUNDS[-1], samples)
        measure("clean", path, path.read_text())
        measure("every row wrong", path, path.read_text().replace("wk inc flu hosp", "wk inc flu hops"))
