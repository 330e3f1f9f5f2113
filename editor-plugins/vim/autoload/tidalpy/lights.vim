" Lights each word as it sounds, following the plans that tidalpy sends ahead.

let s:SKEW_SAMPLES = 8

let s:loaded_at = reltime()
" The plan for each buffer.
let s:plans = {}
" Our clock less tidalpy's, as each of the latest plans arrived.
let s:skews = []

function! tidalpy#lights#take(plan) abort
  " The message that was read soonest tells best how the clocks differ.
  let s:skews = [s:now() - a:plan.now] + s:skews[: s:SKEW_SAMPLES - 1]
  let a:plan.shift = sort(copy(s:skews), 'f')[0] + get(g:, 'tidalpy_light_delay', 0.0)
  call timer_stop(get(get(s:plans, a:plan.buffer, {}), 'timer', -1))
  let s:plans[a:plan.buffer] = a:plan
  call s:show_frame(a:plan)
endfunction

function! tidalpy#lights#darken(buffer) abort
  if has_key(s:plans, a:buffer)
    call timer_stop(get(remove(s:plans, a:buffer), 'timer', -1))
  endif
  call tidalpy#marks#clear(a:buffer, 'TidalpyLight')
  if empty(s:plans)
    let s:skews = []
  endif
endfunction

" Vim's undo brings a line back with the lights that it had. While a plan runs, its next frame clears them.
function! tidalpy#lights#tidy(buffer) abort
  if empty(get(get(s:plans, a:buffer, {}), 'frames', []))
    call tidalpy#marks#clear(a:buffer, 'TidalpyLight')
  endif
endfunction

function! s:now() abort
  return reltimefloat(reltime(s:loaded_at))
endfunction

function! s:show_frame(plan, ...) abort
  let [buffer, frames] = [a:plan.buffer, a:plan.frames]
  if !bufloaded(buffer) || a:plan.version != getbufvar(buffer, 'changedtick')
    " After an edit the ranges are stale. What is lit moves with the text until the new plan comes.
    return tidalpy#sync(buffer)
  endif
  let [due, now] = [[], s:now() - a:plan.shift]
  while !empty(frames) && frames[0][0] <= now + 0.001
    let due = remove(frames, 0)
  endwhile
  if !empty(due)
    call tidalpy#marks#clear(buffer, 'TidalpyLight')
    for index in due[1]
      call tidalpy#marks#add(buffer, 'TidalpyLight', a:plan.ranges[index])
    endfor
  endif
  if !empty(frames)
    let milliseconds = float2nr(round(1000 * (frames[0][0] + a:plan.shift - s:now())))
    let a:plan.timer = timer_start(max([milliseconds, 0]), function('s:show_frame', [a:plan]))
  endif
endfunction
