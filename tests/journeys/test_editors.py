"""Headless Neovim and Vim, through the files that are shipped for them."""

import os
import subprocess

import pytest
from support import CLEAN, PROJECT, Hub, need, write

EDITORS = PROJECT / "editors"
ALE = os.environ.get("HUBLINT_ALE", "/usr/share/vim-ale")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a terminal")

NEOVIM = """
local ok, fault = pcall(function()
  vim.cmd('edit ' .. vim.fn.fnameescape(vim.env.STRANGER))
  vim.wait(300)
  assert(#(vim.lsp.get_clients or vim.lsp.get_active_clients)() == 0, 'started outside a hub')
  vim.cmd('edit ' .. vim.fn.fnameescape(vim.env.FORECAST))
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), 'no diagnostic')
  local found = vim.diagnostic.get(0)[1]
  assert(found.code == 'stray-space' and found.lnum == 1 and found.col == 40, vim.inspect(found))
  vim.api.nvim_win_set_cursor(0, { 2, 40 })
  vim.ui.select = function(choices, _, choose) choose(choices[1]) end
  vim.lsp.buf.code_action()
  assert(vim.wait(30000, function() return #vim.diagnostic.get(0) == 0 end), 'not fixed')
  vim.cmd('write')
end)
io.stderr:write(ok and '' or tostring(fault))
vim.cmd(ok and 'qa!' or 'cq')
"""
VIM = """
set nocompatible encoding=utf-8 noswapfile nomore
execute 'set runtimepath+=' . $ALE . ',' . $PLUGIN
filetype plugin on
runtime plugin/ale.vim

function! Await(count) abort
    for l:_ in range(600)
        if len(ale#engine#GetLoclist(bufnr())) == a:count | return | endif
        sleep 100m
    endfor
    cquit
endfunction

function! Use(_) abort
    ALELint
    call Await(1)
    call writefile([json_encode(ale#engine#GetLoclist(bufnr())[0])], $REPORT)
    call cursor(2, 41)
    let l:Choose = {-> getline(2) =~# ',01,' ? execute('write | qall!') : feedkeys("1\\<CR>", 't')}
    call timer_start(300, l:Choose, {'repeat': -1})
    ALECodeAction
endfunction

autocmd VimEnter * call timer_start(100, function('Use'))
"""


@pytest.fixture
def hub(tmp_path):
    """In a folder whose name means something else to a glob or a URL."""
    return Hub(tmp_path / "équipe [2] fork")


@pytest.fixture
def environment(hub, tmp_path):
    write(hub.forecast, CLEAN.replace(",01,", ",\u200b01,", 1))
    paths = {
        "FORECAST": hub.forecast,
        "STRANGER": write(tmp_path / "other.csv", "a,b\n"),
        "REPORT": tmp_path / "report",
        "SHELL": "/bin/sh",  # Vim hands some work to the shell, and not every user has bash.
    }
    folders = {f"XDG_{kind}_HOME": tmp_path / kind for kind in ("STATE", "CACHE", "DATA")}
    return os.environ | {
        name: str(path) for name, path in (paths | folders | {"ALE": ALE, "PLUGIN": EDITORS / "vim"}).items()
    }


@pytest.mark.parametrize(
    ("program", "set_up"),
    [
        ("nvim", f"set runtimepath+={EDITORS / 'neovim'}"),
        ("/usr/bin/nvim", f"luafile {EDITORS / 'neovim/before-0.11.lua'}"),
    ],
    ids=["plugin", "snippet"],
)
def test_neovim(hub, tmp_path, environment, program, set_up):
    script = write(tmp_path / "use.lua", NEOVIM)
    command = [need(program), "--clean", "-n", "--headless", "--cmd", set_up, "-c", f"luafile {script}"]
    done = subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=120, stdin=subprocess.DEVNULL
    )
    assert done.returncode == 0, done.stderr
    assert hub.forecast.read_text() == CLEAN


def test_vim_with_ale(hub, tmp_path, environment):
    import json
    import pty
    import threading

    need(ALE)
    ours, theirs = pty.openpty()
    threading.Thread(target=drain, args=[ours], daemon=True).start()
    command = [need("vim"), "-i", "NONE", "-u", write(tmp_path / "use.vim", VIM), hub.forecast]
    subprocess.run(
        command,
        env=environment | {"TERM": "xterm"},
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        timeout=120,
        check=True,
    )
    os.close(theirs)
    report = json.loads((tmp_path / "report").read_text())
    assert (report["linter_name"], report["code"], report["lnum"], report["col"]) == (
        "hublint",
        "stray-space",
        2,
        41,
    )
    assert hub.forecast.read_text() == CLEAN


def drain(terminal):
    try:
        while os.read(terminal, 1 << 16):
            pass
    except OSError:
        os.close(terminal)
