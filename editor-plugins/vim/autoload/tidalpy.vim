" The commands and keys of a set's buffer.

let s:ANSWER_TIMEOUT = 5

" What tidalpy was last told of each buffer.
let s:synced = {}
let s:status = ''
let s:status_timer = -1

" Make this buffer a set.
function! tidalpy#enable() abort
  let b:tidalpy = 1
  if &filetype !~# '\<python\>' && (empty(&filetype) || &filetype ==# 'tidalpy' || expand('%') =~? '\.tidalpy$')
    setlocal filetype=python
  endif
  setlocal omnifunc=tidalpy#complete
  if get(g:, 'tidalpy_keys', 1)
    call s:map_keys()
  endif
  augroup tidalpy_buffers
    autocmd! * <buffer>
    autocmd TextChanged,TextChangedI,TextChangedP <buffer> call tidalpy#sync(bufnr())
    autocmd BufDelete,BufWipeout <buffer> call s:forget(str2nr(expand('<abuf>')))
  augroup END
  call tidalpy#sync(bufnr())
endfunction

function! s:map_keys() abort
  nnoremap <buffer> <C-E> <Cmd>call tidalpy#run('block')<CR>
  inoremap <buffer> <C-E> <Cmd>call tidalpy#run('block')<CR>
  xnoremap <buffer> <C-E> <Esc><Cmd>call tidalpy#run_selection()<CR>
  nnoremap <buffer> <LocalLeader>s <Cmd>call tidalpy#run('line')<CR>
  xnoremap <buffer> <LocalLeader>s <Esc><Cmd>call tidalpy#run_selection()<CR>
  nnoremap <buffer> <LocalLeader>b <Cmd>call tidalpy#run('buffer')<CR>
  nnoremap <buffer> <LocalLeader>h <Cmd>TidalpyHush<CR>
  nnoremap <buffer> <LocalLeader>i <Cmd>TidalpyInterrupt<CR>
  nnoremap <buffer> <LocalLeader>o <Cmd>call tidalpy#panes#toggle_log()<CR>
  nnoremap <buffer> K <Cmd>TidalpyHelp<CR>
  for slot in range(1, 10)
    execute printf('nnoremap <buffer> <LocalLeader>%d <Cmd>TidalpySilence %d<CR>', slot % 10, slot)
  endfor
endfunction

function! tidalpy#start(...) abort
  if s:attach(1, a:000)
    call tidalpy#panes#show_log()
  endif
endfunction

function! tidalpy#quit() abort
  if s:attach(0)
    call tidalpy#connection#quit()
  endif
endfunction

" Run the 'line', 'block' or 'buffer' under the cursor.
function! tidalpy#run(unit) abort
  call s:run({'unit': a:unit, 'line': line('.')})
endfunction

function! tidalpy#run_lines(first, last) abort
  call s:run_region(a:first, 0, a:last, len(getline(a:last)))
endfunction

function! tidalpy#run_selection() abort
  let [first, last] = [line("'<"), line("'>")]
  if visualmode() !=# 'v'
    return tidalpy#run_lines(first, last)
  endif
  let last_character = &selection ==# 'exclusive' ? '' : matchstr(getline(last), '.', col("'>") - 1)
  call s:run_region(first, col("'<") - 1, last, col("'>") - 1 + len(last_character))
endfunction

function! tidalpy#eval(code) abort
  call s:request(1, {'op': 'eval', 'code': a:code}, function('s:show_result'))
endfunction

function! tidalpy#hush() abort
  call s:request(0, {'op': 'hush'}, function('s:show_result'))
endfunction

function! tidalpy#silence(slot) abort
  let slot = a:slot =~# '^\d\+$' ? 'd' . a:slot : printf('slot(%s)', json_encode(a:slot))
  call s:request(0, {'op': 'eval', 'code': slot . '.silence()'}, function('s:show_result'))
endfunction

function! tidalpy#interrupt() abort
  call s:request(0, {'op': 'interrupt'},
        \ {reply -> get(reply, 'stopped') ? 0 : tidalpy#panes#say('No statement is running')})
endfunction

" Explain a topic, or else the function under the cursor.
function! tidalpy#help(topic) abort
  if s:attach(1)
    let request = empty(a:topic) && exists('b:tidalpy') ? s:about_cursor('help') : {'op': 'help', 'topic': a:topic}
    call tidalpy#panes#help(get(tidalpy#connection#ask(request, s:ANSWER_TIMEOUT), 'text', 'tidalpy gave no answer.'))
  endif
endfunction

" The 'omnifunc' of a set.
function! tidalpy#complete(find_start, base) abort
  if a:find_start
    let reply = tidalpy#connection#ask(s:about_cursor('complete'), s:ANSWER_TIMEOUT)
    let s:candidates = get(reply, 'candidates', [])
    return empty(s:candidates) ? -3 : col('.') - 1 - len(reply.prefix)
  endif
  return map(copy(s:candidates), {_, each -> {'word': each.text, 'menu': empty(each.summary) ? each.kind : each.summary}})
endfunction

function! tidalpy#toggle_lights() abort
  let g:tidalpy_lights = !get(g:, 'tidalpy_lights', 1)
  for buffer in s:sets()
    call tidalpy#lights#darken(buffer)
    call tidalpy#sync(buffer)
  endfor
endfunction

" The tempo and the live slots, for a 'statusline'.
function! tidalpy#status() abort
  return s:status
endfunction

" Send a buffer's text if it has changed. Returns whether tidalpy now has it.
function! tidalpy#sync(buffer) abort
  if !tidalpy#connection#attached() || !bufloaded(a:buffer)
    return 0
  endif
  let name = bufname(a:buffer)
  let state = {'op': 'text', 'buffer': a:buffer, 'file': empty(name) ? '' : fnamemodify(name, ':p'),
        \ 'version': getbufvar(a:buffer, 'changedtick'), 'lights': get(g:, 'tidalpy_lights', 1) ? v:true : v:false}
  if state != get(s:synced, a:buffer, {})
    call tidalpy#lights#tidy(a:buffer)
    " A line feed within a line is Vim's stand-in for a NUL.
    let lines = getbufline(a:buffer, 1, '$')
    let text = join(match(lines, "\n") < 0 ? lines : map(lines, {_, line -> tr(line, "\n", ' ')}), "\n")
    try
      call tidalpy#connection#send(extend(extend({'text': text}, state), s:end_of_change(a:buffer)))
    catch /^tidalpy:/
      call tidalpy#panes#say(v:exception, 'ErrorMsg')
      return 0
    endtry
    let s:synced[a:buffer] = state
  endif
  return 1
endfunction

function! tidalpy#handle(event) abort
  let kind = a:event.event
  if kind ==# 'output'
    call tidalpy#panes#log(a:event.text)
  elseif kind ==# 'notice'
    call s:show_result(has_key(a:event, 'error') ? a:event : {'output': a:event.text})
  elseif kind ==# 'lights' && get(g:, 'tidalpy_lights', 1)
    call tidalpy#lights#take(a:event)
  elseif kind ==# 'taken' && bufloaded(a:event.buffer)
    call tidalpy#marks#clear_error(a:event.buffer)
    if a:event.version == getbufvar(a:event.buffer, 'changedtick')
      call tidalpy#marks#flash(a:event.buffer, a:event.range)
    endif
  endif
endfunction

function! tidalpy#detached() abort
  call timer_stop(s:status_timer)
  call s:take_status({})
  let s:synced = {}
  call map(s:sets(), {_, buffer -> tidalpy#lights#darken(buffer)})
  call tidalpy#panes#say('No longer attached to tidalpy')
endfunction

function! s:sets() abort
  return filter(map(getbufinfo({'bufloaded': 1}), 'v:val.bufnr'), {_, buffer -> getbufvar(buffer, 'tidalpy')})
endfunction

function! s:forget(buffer) abort
  call tidalpy#lights#darken(a:buffer)
  call filter(s:synced, {buffer -> buffer != a:buffer})
  call tidalpy#connection#send({'op': 'close', 'buffer': a:buffer})
endfunction

function! s:end_of_change(buffer) abort
  if a:buffer != bufnr()
    return {}
  endif
  return mode() =~# '^[iR]' ? {'line': line('.'), 'column': col('.') - 1} : {'line': line("']"), 'column': col("']")}
endfunction

function! s:about_cursor(op) abort
  call tidalpy#sync(bufnr())
  return {'op': a:op, 'buffer': bufnr(), 'line': line('.'), 'column': col('.') - 1}
endfunction

" Make sure that there is a connection, or say why not. Flags for a new tidalpy may follow.
function! s:attach(may_start, ...) abort
  if !tidalpy#connection#attached()
    try
      let flags = empty(get(a:, 1, [])) ? get(g:, 'tidalpy_arguments', []) : a:1
      call tidalpy#panes#say(tidalpy#connection#open(a:may_start, flags))
    catch /^tidalpy:/
      call tidalpy#panes#say(v:exception, 'ErrorMsg')
      return 0
    endtry
    let s:status_timer = timer_start(1000, function('s:ask_status'), {'repeat': -1})
    call s:ask_status()
    call map(s:sets(), {_, buffer -> tidalpy#sync(buffer)})
  endif
  return 1
endfunction

function! s:request(may_start, request, callback) abort
  if s:attach(a:may_start)
    call tidalpy#connection#send(a:request, a:callback)
  endif
endfunction

function! s:run(request) abort
  " What was said about the last block would be taken for the answer to this one.
  echo ''
  if !exists('b:tidalpy')
    call tidalpy#panes#say('This buffer is not a set: use :TidalpyEnable', 'ErrorMsg')
  elseif s:attach(1) && tidalpy#sync(bufnr())
    call tidalpy#connection#send(extend(a:request, {'op': 'run', 'buffer': bufnr()}), function('s:show_result'))
  endif
endfunction

function! s:run_region(line, column, end_line, end_column) abort
  call s:run({'unit': 'region', 'line': a:line, 'column': a:column, 'end_line': a:end_line, 'end_column': a:end_column})
endfunction

function! s:show_result(reply) abort
  let error = get(a:reply, 'error', {})
  let text = get(a:reply, 'output', '') . get(a:reply, 'value', '')
  if !empty(error)
    if has_key(error, 'buffer')
      call tidalpy#marks#error(error)
    endif
    let place = has_key(error, 'line') ? printf('%s:%d: ', fnamemodify(error.file, ':t'), error.line) : ''
    call tidalpy#panes#say(place . matchstr(error.headline, "^[^\n]*"), 'ErrorMsg')
  elseif get(a:reply, 'value', '') =~# "\n" && mode() ==# 'n' && empty(getcmdwintype())
    " A pattern's timeline does not fit on the command line.
    silent! call tidalpy#panes#show_log()
  else
    call tidalpy#panes#say(text)
  endif
  call s:ask_status()
endfunction

function! s:ask_status(...) abort
  call tidalpy#connection#send({'op': 'status'}, function('s:take_status'))
endfunction

function! s:take_status(reply) abort
  let status = ''
  if has_key(a:reply, 'cps')
    let slots = map(copy(a:reply.playing), {_, slot -> index(a:reply.muted, slot) < 0 ? slot : '(' . slot . ')'})
    let tempo = substitute(printf('%.1f bpm', a:reply.cps * 240), '\.0 ', ' ', '')
    let status = join([tempo] + slots) . (a:reply.busy ? ', running' : '')
  endif
  if status !=# s:status
    let s:status = status
    redrawstatus!
  endif
endfunction
