" Which files are worth a server. This is a quick, generous guess: the server has the last word.

let s:binary = '\v\c\.(parquet|pqt|arrow|gz|zip)$'
let s:metadata = '\v\c(\.ya?ml|metadata[^/]*\.txt)$'
let s:config = '\v\C/((hub-config|round_metadata)/.+|project-config\.json|(hublint|pyproject)\.toml)$'
let s:submission_folder = '\v\C/(model-output|model-metadata|data-processed|data-forecasts)/'
let s:date_and_model = '\v\d{4}-\d\d-\d\d[-_ ]*\w+-\w+[^/]*$'

function! s:Path(buffer) abort
    return tr(fnamemodify(bufname(a:buffer), ':p'), '\', '/')
endfunction

function! s:Says(file, pattern) abort
    return filereadable(a:file) && match(readfile(a:file), a:pattern) >= 0
endfunction

function! s:HasConfig(folder) abort
    return isdirectory(a:folder . '/hub-config')
    \   || isdirectory(a:folder . '/code/validation/round_metadata')
    \   || s:Says(a:folder . '/project-config.json', 'forecast_folder_name\|target_groups')
endfunction

function! s:HasSettings(folder) abort
    return filereadable(a:folder . '/hublint.toml') || s:Says(a:folder . '/pyproject.toml', '\[\s*tool\.hublint')
endfunction

function! s:Above(path, Fits) abort
    let l:folder = fnamemodify(a:path, ':h')

    return l:folder is# a:path ? '' : a:Fits(l:folder) ? l:folder : s:Above(l:folder, a:Fits)
endfunction

" The config counts first, so that a hub has one server even where a model's folder has settings of its own.
function! hublint#relevance#Hub(buffer) abort
    let l:path = fnamemodify(bufname(a:buffer), ':p')
    let l:root = s:Above(l:path, function('s:HasConfig'))

    return empty(l:root) ? s:Above(l:path, function('s:HasSettings')) : l:root
endfunction

function! hublint#relevance#IsBinary(buffer) abort
    return bufname(a:buffer) =~ s:binary
endfunction

function! hublint#relevance#IsSubmission(buffer) abort
    let l:path = s:Path(a:buffer)
    let l:is_named = l:path =~ s:date_and_model

    if l:path =~ s:config
        return 0
    elseif l:path =~ s:metadata
        return l:path =~ s:submission_folder
        \   || match(getbufline(a:buffer, 1, 200), '\v\C^\W*(team|model)_abbr\W?:') >= 0
    elseif l:path =~ s:binary
        return l:path =~ s:submission_folder || l:is_named && l:path !~? '\.tar\.gz$'
    elseif l:path !~? '\.csv$'
        return 0
    elseif l:path =~ s:submission_folder || l:is_named && !empty(hublint#relevance#Hub(a:buffer))
        return 1
    endif

    " Many files have a date and two words for a name, and few of those have a forecast's columns.
    return join(getbufline(a:buffer, 1)) =~? (l:is_named ? '\vtarget|quantile|output_type|horizon' : 'output_type_id')
endfunction

" Empty for an unrelated file, for which ALE then starts no server.
function! hublint#relevance#Root(buffer) abort
    let l:path = s:Path(a:buffer)
    let l:hub = l:path =~? '\.csv$' || l:path =~ s:metadata || l:path =~ s:config
    \   ? hublint#relevance#Hub(a:buffer) : ''

    return empty(l:hub) && hublint#relevance#IsSubmission(a:buffer) ? fnamemodify(bufname(a:buffer), ':p:h') : l:hub
endfunction
