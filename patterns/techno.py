# tidalpy
# Night Shift: dub techno in F minor, 64 bars at 126 bpm.
# `tidalpy play patterns/techno.py` performs it. Or paste it a paragraph at a time, leaving out each wait().

setbpm(126)

kick = s("bd*4").gain(1.02)
hats = s("hh*16").n("0 1 3 1").gain("0.72 0.66 0.92 0.7").pan(sine.range(0.35, 0.65).slow(3)).swing_by(0.08, 8)
open_hat = s("[~ oh:1]*4").legato(0.9).gain(0.9)
clap = s("~ cp ~ <cp cp cp [cp ~ ~ cp]>").gain(0.92).room(0.25).size(0.6)
rims = s("rim(5,16,3)").n("<0 1>").gain(0.85).pan("0.25 0.8").delay(0.3).delaytime(5 / 16).lock(1).delayfeedback(0.4)
sub = note("[~ f2]*3 [~ <f2 f2 g#2 [d#2 c3]>]").s("bass").legato(0.95).cutoff(420)

chords = note("<[f4,g#4,c5,d#5]!6 [c#4,f4,g#4,c5] [d#4,g4,a#4,c5]>")
stab = chords.struct("<[~ t ~ ~] [~ ~ [~ t] ~]>").s("saw").voice(0.5).attack(0.003).release(0.22).curve(-3).gain(0.9)
dub = stab.delay(0.6).delaytime(3 / 16).lock(1).delayfeedback(0.68).room(0.3).size(0.85).hcutoff(220)

acid = note("f3 f3 f4 f3 ~ g#3 f3 <d#4 c4> f3 ~ f4 f3 a#3 f3 <c4 c5> d#3").s("saw").legato("0.6 0.9 0.5 1")
squelch = acid.cutoff(sine.slow(8).late(2).rangex(350, 3200)).resonance(0.24).shape(0.35).gain(0.74)

# The room, before the floor fills.
d1(kick.cutoff(160))
d4(dub.cutoff(saw.slow(8).rangex(400, 1100)).resonance(0.1))
wait(8)

d1(kick)
d2(hats)
d3(sub)
d4(dub.cutoff(sine.slow(16).rangex(700, 2600)).resonance(0.12))
wait(8)

d2(stack(hats, open_hat))
d5(clap)
d6(rims)
wait(8)

d7(squelch)
wait(8)

# The break: no floor, a pad, and a snare that climbs for four bars.
d1.silence()
d3.silence()
d5.silence()
d2(hats.hcutoff(9000))
d8(chords.s("pad").legato(1.3).gain(0.85).room(0.5).size(0.85))
d9(s("<~!4 sd*4 sd*8 sd*16 sd*32>").n(1).gain(saw.slow(4).range(0.6, 0.88)).note(saw.slow(4).range(-2, 7)))
wait(8)

d1(kick.when_mod(8, 7, struct("t t t [t t]")))
d2(stack(hats, open_hat, s("rd*8").gain("0.66 0.76")))
d3(sub)
d5(clap)
d7(squelch.every(4, rev).jux_by(0.4, add(note(0.08))).gain(0.68))
d8.silence()
d9(s("<cr ~!7>").gain(0.9).room(0.3))
wait(16)

# The way out.
d7.silence()
d9.silence()
d5.silence()
d2(hats)
d4(dub.cutoff(isaw.slow(8).rangex(300, 2000)))
wait(4)

d1(kick.cutoff(160))
d2.silence()
d3.silence()
wait(4)

hush()
