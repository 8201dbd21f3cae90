"""The corners of LSP 3.17, as raw messages to the real server process."""

import json
import re
import subprocess

import pytest
from lsprotocol.types import ErrorCodes
from support import CLEAN, HUBLINT

BEGIN = {"id": 0, "method": "initialize", "params": {"processId": None, "capabilities": {}}}
SHUTDOWN, EXIT = {"id": 9, "method": "shutdown"}, {"method": "exit"}
PLACE = {"textDocument": {"uri": "file:///a.csv"}, "position": {"line": 0, "character": 0}}
HOVER = {"id": 1, "method": "textDocument/hover", "params": PLACE}


def converse(*messages):
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in messages]
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    done = subprocess.run([HUBLINT, "server"], input=sent, capture_output=True, timeout=120)
    assert b"Traceback" not in done.stdout and not done.stderr
    done.said = [json.loads(body) for body in re.split(rb"Content-Length.*\r\n.*\r\n\r\n", done.stdout)[1:]]
    return done


@pytest.mark.parametrize(
    ("messages", "code"),
    [
        ([HOVER, BEGIN], ErrorCodes.ServerNotInitialized),
        ([BEGIN, BEGIN | {"id": 1}], ErrorCodes.InvalidRequest),
        ([BEGIN, SHUTDOWN, HOVER], ErrorCodes.InvalidRequest),
        ([BEGIN, HOVER | {"params": {"position": 3}}], ErrorCodes.InvalidParams),
        ([BEGIN, HOVER | {"method": "$/unknown"}], ErrorCodes.MethodNotFound),
    ],
)
def test_every_request_is_answered(messages, code):
    said = converse(*messages, EXIT).said
    assert [message["error"]["code"] for message in said if message.get("id") == 1] == [code]
    assert not any(message.get("method") == "window/showMessage" for message in said)


@pytest.mark.parametrize(("ending", "code"), [([SHUTDOWN, EXIT], 0), ([EXIT], 1), ([], 1)])
def test_it_leaves_quietly_with_the_code_that_the_protocol_asks_for(ending, code):
    assert converse(BEGIN, {"method": "initialized", "params": {}}, *ending).returncode == code


def test_two_spellings_of_a_uri_are_one_file(hub):
    uri = hub.forecast.as_uri()
    drive = hub.forecast.drive  # VS Code writes C: as c%3A.
    other = uri.replace(drive, drive.lower().replace(":", "%3A"), 1).replace("acme", "%61cme")
    item = {"uri": other, "languageId": "csv", "version": 1, "text": CLEAN}
    place = {"textDocument": {"uri": uri}, "position": {"line": 1, "character": 41}}
    opening = {"method": "textDocument/didOpen", "params": {"textDocument": item}}
    said = converse(BEGIN, opening, HOVER | {"params": place}, SHUTDOWN, EXIT).said
    assert [m["params"]["uri"] for m in said if m.get("method") == "textDocument/publishDiagnostics"] == [other]
    assert "Alabama" in str(next(message for message in said if message.get("id") == 1))


def test_the_actions_on_a_rule_carry_commands_that_the_server_has(hub):
    uri, start = hub.forecast.as_uri(), {"line": 1, "character": 40}
    item = {"uri": uri, "languageId": "csv", "version": 1, "text": CLEAN.replace(",01,", ",1,")}
    asked = {"textDocument": {"uri": uri}, "range": {"start": start, "end": start}, "context": {"diagnostics": []}}
    opening = {"method": "textDocument/didOpen", "params": {"textDocument": item}}
    said = converse(BEGIN, opening, {"id": 1, "method": "textDocument/codeAction", "params": asked}, EXIT).said
    begun, offered = (message["result"] for message in said if "result" in message)
    commands = {action["command"]["command"]: action["command"]["arguments"] for action in offered[-2:]}
    assert commands == {"hublint.explainRule": ["location-spelling"], "hublint.ignoreRule": [uri, "location-spelling"]}
    assert commands.keys() <= set(begun["capabilities"]["executeCommandProvider"]["commands"])
