" The :Hublint commands that act on the current file. Each says what came of it.

function! s:WithServer(Action) abort
    let l:buffer = bufnr('')
    let l:obstacle = hublint#server#Obstacle(l:buffer)

    if !empty(l:obstacle)
        return hublint#server#Say(l:obstacle)
    endif

    call hublint#server#Connect(l:buffer, function('s:WithCurrentText', [a:Action, l:buffer]))
endfunction

function! s:WithCurrentText(Action, buffer, connection) abort
    call ale#lsp#NotifyForChanges(a:connection, a:buffer)
    call a:Action(a:connection, a:buffer)
endfunction

function! s:UnlessRefused(Done, response) abort
    if has_key(a:response, 'error')
        return hublint#server#Say(hublint#server#Fault(a:response))
    endif

    call a:Done(a:response.result)
endfunction

function! s:Execute(command, Done) abort
    let l:Done = function('s:UnlessRefused', [a:Done])
    call s:WithServer({connection, buffer -> hublint#server#Execute(connection, a:command, buffer, l:Done)})
endfunction

" By a code action, because ALE never answers workspace/applyEdit.
function! hublint#commands#FixAll() abort
    call s:WithServer(function('s:AskForFixes'))
endfunction

function! s:AskForFixes(connection, buffer) abort
    let l:start = {'line': 0, 'character': 0}
    let l:params = {
    \   'textDocument': {'uri': hublint#server#Uri(a:buffer)},
    \   'range': {'start': l:start, 'end': l:start},
    \   'context': {'diagnostics': [], 'only': ['source.fixAll.hublint']},
    \}
    let l:Apply = function('s:ApplyFixes', [a:buffer, getbufvar(a:buffer, 'changedtick')])
    let l:Done = function('s:UnlessRefused', [l:Apply])
    call hublint#server#Request(a:connection, 'textDocument/codeAction', l:params, l:Done)
endfunction

function! s:ApplyFixes(buffer, tick, actions) abort
    if empty(a:actions)
        return hublint#server#Say('Nothing in this file has a safe fix.')
    elseif bufnr('') != a:buffer || b:changedtick != a:tick
        return hublint#server#Say('Nothing was fixed: you changed or left the file meanwhile.')
    endif

    call ale#codefix#ApplyLSPCodeAction({}, a:actions[0])
    call ale#Queue(0)
    call hublint#server#Say('Applied the safe fixes.')
endfunction

function! hublint#commands#Report() abort
    call s:Execute('writeReport', function('s:OpenReport'))
endfunction

function! s:OpenReport(report) abort
    let l:opener = has('win32') ? 'explorer' : has('mac') ? 'open' : 'xdg-open'

    if executable(l:opener) && exists('*job_start')
        call job_start([l:opener, a:report.path], {'stoponexit': ''})
    endif

    call hublint#server#Say('the report is in ' . a:report.path)
endfunction

function! hublint#commands#ShowStatus() abort
    call s:Execute('fileStatus', function('s:ShowDetails'))
endfunction

function! s:ShowDetails(status) abort
    if a:status.state is# 'unrelated'
        return hublint#server#Say('this file is not a submission to any hub')
    endif

    call ale#preview#Show([a:status.text, ''] + a:status.details, {'stay_here': 1})
endfunction
