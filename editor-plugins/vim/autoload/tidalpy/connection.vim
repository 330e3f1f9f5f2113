" Finds or starts the program, and carries requests, replies and events.

let s:PROTOCOL = 1
let s:START_TIMEOUT = 60
let s:checkout = fnamemodify(resolve(expand('<sfile>:p')), ':h:h:h:h:h')

" The connection, or {}. A message that arrives for an earlier one is dropped.
let s:link = {}
" The program, if it was started from here.
let s:program = {}
let s:last_id = 0

function! tidalpy#connection#attached() abort
  return !empty(s:link)
endfunction

" Attach to the running tidalpy, or if may_start to a new one, with these flags. Returns a line that says which.
function! tidalpy#connection#open(may_start, flags) abort
  let name = get(g:, 'tidalpy_name', '')
  let [verb, job] = ['Attached to', s:launch(['send', '--address'] + (empty(name) ? [] : ['--to', name]))]
  if a:may_start && empty(job.address)
    let s:program = s:launch(['--headless', '--announce'] + (empty(name) ? [] : ['--name', name]) + a:flags)
    let [verb, job] = ['Started', s:program]
    " It has no terminal, so any trouble at start-up shows only here.
    call tidalpy#panes#log(empty(job.address) ? job.said : '')
    silent! call tidalpy#panes#show_log()
  endif
  if empty(job.address)
    throw 'tidalpy: ' . substitute(get(split(job.said, "\n"), -1, 'it gave no answer'), '^tidalpy: ', '', '')
  endif
  return verb . ' tidalpy ' . s:connect(job.address).name
endfunction

function! tidalpy#connection#close() abort
  if !empty(s:link)
    let link = s:link
    call s:lost(link)
    silent! call call(has('nvim') ? 'chanclose' : 'ch_close', [link.channel])
  endif
endfunction

" Send a request. A function, if one is given, gets the reply.
function! tidalpy#connection#send(request, ...) abort
  if empty(s:link)
    return
  endif
  if a:0
    let s:last_id += 1
    let a:request.id = s:last_id
    let s:link.callbacks[s:last_id] = a:1
  endif
  try
    call call(has('nvim') ? 'chansend' : 'ch_sendraw', [s:link.channel, s:encoded(a:request) . "\n"])
  catch /E630\|E631\|E900\|E906\|closed stream/
    call tidalpy#connection#close()
  endtry
endfunction

" Wait for the reply to a request. Returns {} if none comes in time.
function! tidalpy#connection#ask(request, seconds) abort
  let [link, reply] = [s:link, {}]
  call tidalpy#connection#send(a:request, {message -> extend(reply, message)})
  call s:wait({-> !empty(reply) || s:link isnot link || empty(link)}, a:seconds)
  return reply
endfunction

function! tidalpy#connection#quit() abort
  let own = !empty(s:link) && s:link.address ==# get(s:program, 'address', '')
  call tidalpy#connection#send({'op': 'quit'})
  call s:wait({-> own ? s:program.ended : empty(s:link)}, 3)
endfunction

function! s:command() abort
  if exists('g:tidalpy_command')
    return g:tidalpy_command
  endif
  for program in ['tidalpy', s:checkout . '/.venv/bin/tidalpy', s:checkout . '/.venv/Scripts/tidalpy.exe']
    if executable(program)
      return [program]
    endif
  endfor
  throw 'tidalpy: cannot find the program. Put it on the path, or set g:tidalpy_command'
endfunction

function! s:wait(done, seconds) abort
  let started = reltime()
  while !a:done() && reltimefloat(reltime(started)) < a:seconds
    sleep 5m
  endwhile
endfunction

" Run the program until it names an address file, or ends.
function! s:launch(arguments) abort
  let job = {'said': '', 'address': '', 'ended': 0}
  let command = s:command() + a:arguments
  if !executable(command[0])
    throw 'tidalpy: cannot run ' . command[0]
  endif
  let folder = isdirectory(expand('%:p:h')) ? expand('%:p:h') : getcwd()
  let End = {... -> extend(job, {'ended': 1})}
  if has('nvim')
    let Hear = {_, lines, __ -> s:hear(job, join(lines, "\n"))}
    let job.id = jobstart(command, {'cwd': folder, 'on_stdout': Hear, 'on_stderr': Hear, 'on_exit': End})
  else
    let Hear = {_, text -> s:hear(job, text)}
    let job.id = job_start(command, {'cwd': folder, 'mode': 'raw', 'callback': Hear, 'close_cb': End})
  endif
  call s:wait({-> job.ended || !empty(job.address)}, s:START_TIMEOUT)
  if empty(job.address) && !job.ended
    call call(has('nvim') ? 'jobstop' : 'job_stop', [job.id])
  endif
  return job
endfunction

function! s:hear(job, text) abort
  if empty(a:job.address)
    let a:job.said .= a:text
    let a:job.address = matchstr(a:job.said, "[^\n]*\\.json\\ze\r\\?\n")
  endif
endfunction

function! s:connect(address_file) abort
  let address = json_decode(join(readfile(a:address_file)))
  let link = {'address': a:address_file, 'callbacks': {}, 'partial': '', 'refused': 'it gave no answer'}
  let local = has_key(address, 'socket')
  let target = local ? address.socket : '127.0.0.1:' . address.port
  if has('nvim')
    let options = {'on_data': {_, lines, __ -> s:receive_lines(link, lines)}}
    silent! let link.channel = sockconnect(local ? 'pipe' : 'tcp', target, options)
    let opened = get(link, 'channel') > 0
  else
    let options = {'mode': 'nl', 'noblock': 1, 'callback': {_, line -> s:receive(link, line)}}
    let options.close_cb = {_ -> s:lost(link)}
    silent! let link.channel = ch_open((local ? 'unix:' : '') . target, extend(options, local ? {} : {'waittime': 2000}))
    let opened = has_key(link, 'channel') && ch_status(link.channel) ==# 'open'
  endif
  if !opened
    throw 'tidalpy: cannot connect to ' . target
  endif
  let s:link = link
  let hello = {'op': 'hello', 'protocol': s:PROTOCOL, 'token': get(address, 'token', ''), 'columns': 'bytes'}
  let reply = tidalpy#connection#ask(hello, 10)
  if !has_key(reply, 'name')
    call tidalpy#connection#close()
    throw 'tidalpy: cannot attach: ' . link.refused
  endif
  return reply
endfunction

function! s:encoded(request) abort
  try
    let json = json_encode(a:request)
  catch /E474/
    throw 'tidalpy: this text has bytes that are not UTF-8. 8g8 finds them'
  endtry
  if &encoding !=# 'latin1' || json !~# '[\x80-\xff]'
    return json
  endif
  " With no locale Vim takes a UTF-8 file for Latin-1, and has just encoded it a second time.
  let raw = iconv(json, 'utf-8', 'latin1')
  return substitute(raw, '[\xc2-\xf4][\x80-\xbf]\+', '', 'g') =~# '[\x80-\xff]' ? json : raw
endfunction

function! s:receive_lines(link, lines) abort
  if a:lines == ['']
    return s:lost(a:link)
  endif
  let lines = [a:link.partial . a:lines[0]] + a:lines[1:]
  let a:link.partial = remove(lines, -1)
  for line in lines
    call s:receive(a:link, line)
  endfor
endfunction

function! s:receive(link, line) abort
  if a:link isnot s:link
    return
  endif
  try
    let message = json_decode(a:line)
  catch /E474\|E491/
    " The program ended in the middle of it.
    return
  endtry
  if has_key(message, 'refused')
    let a:link.refused = message.refused
    call tidalpy#panes#say('tidalpy: ' . message.refused, 'WarningMsg')
  elseif has_key(message, 'event')
    call tidalpy#handle(message)
  endif
  if has_key(a:link.callbacks, get(message, 'id', -1))
    call remove(a:link.callbacks, message.id)(message)
  endif
endfunction

function! s:lost(link) abort
  if a:link is s:link
    let s:link = {}
    call tidalpy#detached()
  endif
endfunction

" A tidalpy that was only attached to plays on.
function! s:quit_own() abort
  if !empty(s:link) && s:link.address ==# get(s:program, 'address', '')
    call tidalpy#connection#quit()
  endif
endfunction

augroup tidalpy_connection
  autocmd!
  autocmd VimLeavePre * call s:quit_own()
augroup END
