"""Headless Chromium, driven over its DevTools pipe so that a test can wait for what it wants to see."""

import json
import os
import subprocess
import threading

from support import need

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    " --disable-component-update --window-size=1300,900 --remote-debugging-pipe"
)


def evaluate(page, script, seconds=180):
    """Open a file, and give what `script`, the body of an async function, returns in it."""
    flags = [*FLAGS.split(), f"--user-data-dir={page.parent / 'profile'}"] + ["--no-sandbox"] * (os.geteuid() == 0)
    # Chromium reads commands from descriptor 3, and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", need("chromium"), *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as chromium:
        messages = _messages(chromium.stdout)

        def send(method, session=None, **params):
            message = {"id": 1, "method": method, "params": params} | ({"sessionId": session} if session else {})
            chromium.stdin.write(json.dumps(message).encode() + b"\0")
            chromium.stdin.flush()

        def ask(method, session=None, **params):
            send(method, session, **params)
            return next(message for message in messages if "id" in message)["result"]

        deadline = threading.Timer(seconds, chromium.kill)
        deadline.start()
        try:
            tab = ask("Target.createTarget", url="about:blank")["targetId"]
            session = ask("Target.attachToTarget", targetId=tab, flatten=True)["sessionId"]
            ask("Page.navigate", session, url=page.as_uri())
            answer = ask("Runtime.evaluate", session, expression=f"(async () => {{ {script} }})()", awaitPromise=True)
            send("Browser.close")
            chromium.wait()
        finally:
            deadline.cancel()
            chromium.kill()
    assert "exceptionDetails" not in answer, answer
    return answer["result"]["value"]


def _messages(pipe):
    unread = bytearray()
    while chunk := pipe.read1():
        unread += chunk
        if b"\0" in chunk:
            *whole, unread = unread.split(b"\0")
            yield from map(json.loads, whole)
    raise AssertionError("Chromium stopped, or ran out of time, before it answered")
