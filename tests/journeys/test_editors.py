"""Headless Neovim and Vim, through the plugins that are shipped for them."""

import json
import os
import subprocess
import threading
from pathlib import Path

import pytest
from support import CLEAN, EXAMPLES, HUBLINT, NEGATIVE, NEW, PROJECT, Hub, commit_all, need, write

EDITORS = PROJECT / "editors"
ALE = os.environ.get("HUBLINT_ALE", "/usr/share/vim-ale")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal, which Windows lacks")

REJECTED = "would be rejected"
OLD_SERVER = """
from pygls.lsp.server import LanguageServer

server = LanguageServer("hublint", "0.1.0")
server.command("hublint.checkSavedFile")(lambda uri: None)
server.feature("textDocument/codeAction")(lambda params: None)
server.start_io()
"""
# A test is a list of steps in Vim script, which all three editors run. The steps call what is defined here.
STEPS = r"""
set encoding=utf-8 noswapfile nomore hidden cmdheight=10 laststatus=2
let g:seen = []

function! See(value) abort
    call add(g:seen, a:value)
endfunction

function! Await(condition) abort
    for l:_ in range(1200)
        if eval(a:condition) | return | endif
        sleep 50m
    endfor
    throw 'waited in vain for ' . a:condition . ', with ' . string([Status(), Marks(), execute('messages')])
endfunction

function! AwaitRules(rules) abort
    call Await('uniq(sort(map(Marks(), {_, mark -> mark[0]}))) ==# ' . string(a:rules))
endfunction

function! AwaitStatus(text) abort
    call Await('stridx(Status(), ' . string(a:text) . ') >= 0')
endfunction

function! AwaitMessage(text) abort
    call Await('stridx(execute("messages"), ' . string(a:text) . ') >= 0')
endfunction

function! Open(path) abort
    execute 'edit' fnameescape(a:path)
    call Changed()
endfunction

function! Run(_) abort
    try
        for l:step in json_decode($STEPS)
            execute l:step
        endfor
        call writefile([json_encode({'seen': g:seen})], $OUTCOME)
    catch
        call writefile([json_encode({'fault': v:exception . ' in ' . v:throwpoint})], $OUTCOME)
    endtry
    qall!
endfunction

autocmd VimEnter * call timer_start(100, function('Run'))
"""
NEOVIM = r"""
execute 'set runtimepath+=' . $EDITORS . '/neovim'
set statusline=%{v:lua.require'hublint'.status()}

function! Status() abort
    return luaeval('require("hublint").status()')
endfunction

function! Marks(...) abort
    let l:mark = 'function(d) return {d.code, d.lnum + 1, d.col + 1} end'
    return luaeval('vim.tbl_map(' . l:mark . ', vim.diagnostic.get(_A))', a:0 ? a:1 : 0)
endfunction

function! Changed() abort
endfunction

function! Configure(options) abort
    call luaeval('require("hublint").setup(_A)', a:options)
endfunction

function! Act(title) abort
    let g:title = a:title
    lua vim.lsp.buf.code_action()
endfunction

lua << END
vim.ui.select = function(choices, options, choose)
  for _, choice in ipairs(choices) do
    if options.format_item(choice):find(vim.g.title, 1, true) then
      return choose(choice)
    end
  end
end
END
"""
VIM = r"""
set nocompatible
execute 'set runtimepath+=' . $ALE . ',' . $EDITORS . '/vim'
filetype plugin on
let g:ale_linters = {'yaml': ['hublint'], 'json': ['hublint']}
set statusline=%{hublint#Status()}

function! Status() abort
    return hublint#Status()
endfunction

function! Marks() abort
    return map(copy(ale#engine#GetLoclist(bufnr())), {_, item -> [item.code, item.lnum, item.col]})
endfunction

" No autocommand for typing fires while a script runs.
function! Changed() abort
    ALELint
endfunction

function! Configure(options) abort
    for [l:name, l:value] in items(a:options)
        let g:['ale_hublint_' . (l:name is# 'path' ? 'executable' : l:name)] = l:value
    endfor
    call Changed()
endfunction

" As :ALECodeAction does for the mouse's menu, which needs no typed answer.
function! Act(title) abort
    let l:Chosen = {actions -> filter(actions, {_, action -> stridx(action[1].title, a:title) >= 0})[0][1]}
    call ale#codefix#Execute(0, {data, actions -> ale#codefix#ApplyLSPCodeAction(data, l:Chosen(actions))})
endfunction
"""


class Editor:
    def __init__(self, name, folder):
        self.name, self.folder = name, folder
        self.program = need({"neovim": "nvim", "debian-neovim": "/usr/bin/nvim", "vim": "vim"}[name])
        if name == "vim":
            need(ALE)
        self.starts, self.browsed = folder / "starts", folder / "browsed"
        self.provide("hublint", f'echo $$ >>"{self.starts}"; exec "{HUBLINT}" "$@"')
        for opener in ("xdg-open", "open"):
            self.provide(opener, f'echo "$1" >"{self.browsed}"')

    def provide(self, name, script):
        write(self.folder / "bin" / name, f"#!/bin/sh\n{script}\n").chmod(0o755)

    def run(self, *steps, files=()):
        """Gives what the steps passed to See()."""
        outcome = self.folder / "outcome"
        settings = {
            "STEPS": json.dumps(steps),
            "OUTCOME": outcome,
            "EDITORS": EDITORS,
            "ALE": ALE,
            "PATH": f"{self.folder / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "TERM": "xterm",
            "SHELL": "/bin/sh",  # Vim hands some work to the shell, and not every user has bash.
            **{f"XDG_{kind}_HOME": self.folder / kind for kind in ("STATE", "CACHE", "DATA", "CONFIG")},
        }
        script = write(self.folder / "init.vim", (VIM if self.name == "vim" else NEOVIM) + STEPS)
        command = [self.program, "-i", "NONE", "-u", script, *([] if self.name == "vim" else ["--headless"])]
        in_terminal([*command, *files], os.environ | {name: str(value) for name, value in settings.items()})
        told = json.loads(outcome.read_text())
        assert "fault" not in told, told["fault"]
        return told["seen"]


def in_terminal(command, environment):
    import pty

    ours, theirs = pty.openpty()
    threading.Thread(target=drain, args=[ours], daemon=True).start()
    try:
        subprocess.run(command, env=environment, stdin=theirs, stdout=theirs, stderr=theirs, timeout=180, check=True)
    finally:
        os.close(theirs)


def drain(terminal):
    try:
        while os.read(terminal, 1 << 16):
            pass
    except OSError:
        os.close(terminal)


def call(function, *arguments):
    return (
        f"call {function}({', '.join(json.dumps(argument, ensure_ascii=False, default=str) for argument in arguments)})"
    )


@pytest.fixture(params=["neovim", "debian-neovim", "vim"])
def editor(request, tmp_path):
    return Editor(request.param, tmp_path / "editor")


@pytest.fixture(params=["neovim", "debian-neovim"])
def neovim(request, tmp_path):
    return Editor(request.param, tmp_path / "editor")


@pytest.fixture
def hub(tmp_path):
    """In a folder whose name means something else to a glob or a URL, with one fault in its forecast."""
    hub = Hub(tmp_path / "équipe [2] fork")
    write(hub.forecast, CLEAN.replace(",01,", ",\u200b01,", 1))
    return hub


def opening(hub):
    return call("Open", hub.forecast), call("AwaitRules", ["stray-space"])


def test_a_fault_is_marked_and_fixed_and_the_status_follows(editor, hub):
    marks, status = editor.run(
        call("AwaitRules", ["stray-space"]),
        call("AwaitStatus", REJECTED),
        "call See(Marks()) | call See(Status()) | call cursor(2, 41)",
        call("Act", '"01"'),
        call("Await", "getline(2) =~# ',01,'"),
        "call Changed() | call AwaitRules([]) | call AwaitStatus('passes') | write",
        files=[hub.forecast],
    )
    assert marks == [["stray-space", 2, 41]]
    assert status.startswith("hublint: ") and "2025-11-22" in status
    assert hub.forecast.read_text() == CLEAN


def test_fix_all_says_what_it_did(editor, hub):
    write(hub.forecast, CLEAN.replace(",01,", ",1,").replace(",06,", ",\u200b06,", 1))
    editor.run(
        call("Open", hub.forecast),
        call("AwaitStatus", REJECTED),
        "HublintFixAll",
        call("AwaitMessage", "Applied the safe fixes"),
        "call AwaitRules([]) | write | HublintFixAll",
        call("AwaitMessage", "Nothing in this file has a safe fix"),
    )
    assert hub.forecast.read_text() == CLEAN


def test_a_lone_forecast_starts_the_server_and_other_files_do_not(editor, tmp_path):
    name = "2025-11-22-acme-arima.csv"
    text = (EXAMPLES / "formats/flusight" / name).read_text()
    seen = editor.run(
        call("Open", write(tmp_path / "2025-11-22-sales-report.csv", "shop,total\n")),
        "sleep 500m | call See(Status())",
        call("Open", write(tmp_path / "compose.yaml", "services: {}\n")),
        f"sleep 500m | call See(Status()) | call See(filereadable('{editor.starts}'))",
        call("Open", write(tmp_path / name, text.replace(",01,", ",1,", 1))),
        call("AwaitRules", ["location-spelling"]),
        call("AwaitStatus", REJECTED),
        call("Open", write(tmp_path / "acme-arima.yml", "team_abbr: acme\n")),
        call("AwaitStatus", "not checked"),
    )
    assert seen == ["", "", 0]


def test_the_report_is_of_the_unsaved_text(editor, hub):
    [messages] = editor.run(
        *opening(hub),
        "call setline(3, substitute(getline(3), 'quantile', 'quantle', '')) | HublintReport",
        call("AwaitMessage", "the report is in"),
        call("Await", f"has('nvim') && !has('nvim-0.10') || getfsize('{editor.browsed}') > 0"),
        "call See(execute('messages'))",
    )
    page = Path(messages.rpartition("the report is in ")[2].strip())
    assert "quantle" in page.read_text()
    assert not editor.browsed.exists() or editor.browsed.read_text().strip() == str(page)


def test_settings_apply_without_a_restart(editor, hub):
    [log] = editor.run(
        call("Configure", {"ignore": ["stray-*"], "log_level": "debug"}),
        call("Open", hub.forecast),
        call("AwaitStatus", "passes"),
        call("Configure", {"ignore": []}),
        call("AwaitRules", ["stray-space"]),
        "HublintLog",
        "call See(join(getline(1, '$')))",
    )
    assert hub.forecast.name in log
    assert len(editor.starts.read_text().split()) == 1


def test_a_rule_is_switched_off(editor, hub):
    editor.run(
        *opening(hub),
        "call cursor(2, 41) | call Act('Ignore stray-space')",
        call("AwaitRules", []),
        call("AwaitMessage", "stray-space is now ignored"),
    )
    assert (hub.root / "hublint.toml").read_text().strip() == 'ignore = ["stray-space"]'


def test_a_rule_is_explained(editor, hub):
    shown = "join(getline(1, '$')) . execute('messages')"
    [windows] = editor.run(
        *opening(hub),
        "let g:forecast = bufnr() | call cursor(2, 41) | call Act('Explain stray-space')",
        call("Await", f"{shown} =~# '# stray-space'"),
        "call See(len(win_findbuf(g:forecast)))",
    )
    assert windows == 1


def test_unsaved_settings_count(editor, hub):
    settings = hub.write("hublint.toml", "")
    editor.run(
        *opening(hub),
        "let g:forecast = win_getid() | split",
        call("Open", settings),
        call("setline", 1, 'ignore = ["stray-space"]'),
        "call Changed() | call win_gotoid(g:forecast) | call AwaitRules([]) | call AwaitStatus('passes')",
    )
    assert settings.read_text() == ""


def test_a_hubs_name_stays_text_in_the_status_line(neovim, hub):
    admin = json.loads((hub.root / "hub-config/admin.json").read_text())
    hub.write("hub-config/admin.json", admin | {"name": "95%{1+1} hub"})
    drawn = neovim.run(
        call("Open", hub.forecast),
        call("AwaitStatus", REJECTED),
        "call See(nvim_eval_statusline(&statusline, {'maxwidth': 200}).str)",
        "call See(nvim_eval_statusline(v:lua.require'hublint'.statusline(), {'maxwidth': 200}).str)",
    )
    assert ["95%{1+1} hub" in line for line in drawn] == [True, True]


def test_parquet_is_judged_as_saved_or_said_to_be_unchecked(editor, hub):
    write(hub.forecast, CLEAN)
    parquet = hub.write_parquet(hub.frame().assign(value=-1.0))
    [status] = editor.run(
        call("Open", parquet),
        call("AwaitStatus", "not checked: ALE" if editor.name == "vim" else REJECTED),
        "call See(Status())",
    )
    assert ("hublint check" if editor.name == "vim" else "2025-11-22") in status


def test_new_work_is_checked_without_being_opened(neovim, hub):
    commit_all(hub.root)
    new = hub.write(NEW, NEGATIVE)
    [marks] = neovim.run(
        call("Open", hub.metadata),
        f"let g:new = bufadd('{new}')",
        call("Await", "!empty(Marks(g:new))"),
        "call See(Marks(g:new))",
    )
    assert 2 in [line for _, line, _ in marks]


@pytest.mark.parametrize("trouble", ["missing", "failing", "old"])
def test_no_verdict_never_looks_like_a_pass(editor, hub, trouble):
    old = write(editor.folder / "old.py", OLD_SERVER)
    editor.provide("failing", "read -r header; exit 3")
    editor.provide("old", f'exec "{Path(HUBLINT).with_name("python")}" "{old}"')
    words = {
        "missing": 'not checked: the program "missing" is not installed',
        "failing": "not checked: the "
        + ("server is not running" if editor.name == "vim" else "program did not start (code 3)"),
        "old": "no verdict: the program is too old",
    }[trouble]
    seen = editor.run(
        call("Configure", {"path": trouble}),
        call("Open", hub.forecast),
        call("AwaitStatus", words),
        "sleep 500m | call See(Status())",
    )
    assert seen == [f"hublint: {words}"]


def test_a_server_that_dies_is_missed_and_can_be_restarted(editor, hub):
    editor.run(
        *opening(hub),
        call("AwaitStatus", REJECTED),
        f"call system('kill -9 ' . readfile('{editor.starts}')[0])",
        call("AwaitStatus", "not checked: the server"),
        "ALELint" if editor.name == "vim" else "HublintRestart",
        call("AwaitStatus", REJECTED),
    )
    assert len(editor.starts.read_text().split()) == 2
