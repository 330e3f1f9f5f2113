# tidalpy
# Overpass: liquid jungle in D minor, 80 bars at 170 bpm.
# `tidalpy play patterns/jungle.py` performs it. Or paste it a paragraph at a time, leaving out each wait().

setbpm(170)

# A two-bar break, played by hand and then cut up as a sampled one would be.
kicks = s("<[bd ~ ~ ~ ~ bd ~ ~] [bd [~ bd] ~ ~ ~ bd ~ ~]>").n(2)
snares = s("~ sn:1 ~ sn:1").gain(0.98).shape(0.15)
ghosts = s("<[~!7 sd ~ sd ~!5 sd] [~!6 sd ~ ~ sd ~!4 sd ~]>").n(1).gain(0.76)
ride = s("hh*8").n("2 0").gain("0.95 0.8").pan(0.58)
beat = stack(kicks, snares, ghosts, ride).room(0.08).size(0.2)
cut_up = beat.bite(8, "<[0 1 2 3 4 5 6 7] [0 1 2 0 1 2 6 7] [0 1 2 3 4 5 6 7] [0 2 3 2 5 0 2*2 6*4]>")
shaker = s("sh*16").n("0 1").gain("0.8 0.66 0.74 0.66").pan(0.3)

chords = note("<[f4,a4,c5,e5] [f4,a4,d5,f5] [f4,a#4,d5,a5] [e4,g4,c5,e5]>").slow(2)
wash = chords.s("pad").legato(1.25).voice(0.15).gain(0.8).room(0.5).size(0.8).hcutoff(180)
keys = chords.add(note(12)).struct("<[t@3 t@3 t@2] [~@3 t@5]>").s("keys").legato(0.9).gain(0.72)
keys = keys.tremolorate(5.67).tremolodepth(0.3).room(0.3).size(0.7)

roots = note("<d3 a#2 g2 a2>").slow(2)
sub = (
    roots.struct("<[t@5 t@3] [t@3 ~ t@2 t@2]>").add(note("<0 [0@3 12]>")).s("sine").voice(0.35).legato(0.96).gain(0.98)
)
reese = roots.s("saw").voice(1).shape(0.55).cutoff("<500 900 650 1300>").resonance(0.1).gain(0.78)

tune = n("<[~ 4 7 8] [9@3 7] [~ 5 4 2] [4@2 ~ ~] [~ 3 5 7] [8@2 9 7] [6 4 ~ 1] [4@2 ~ ~]>").scale("minor").add(14)
bells = tune.s("bell").legato(3).gain(0.76).delay(0.35).delaytime(3 / 8).lock(1).delayfeedback(0.45).room(0.3).size(0.8)

d3(wash)
d4(keys)
wait(8)

# The break creeps in through a filter.
d1(beat.hcutoff(isaw.slow(8).rangex(200, 3000)).mul(gain(0.92)))
d5(shaker)
wait(8)

d1(beat.when_mod(8, 7, bite(4, "0 1 [1 1] [3*4]")))
d2(sub)
d7(s("<cr ~!15>").gain(0.92))
wait(16)

d1(cut_up)
d6(bells)
wait(8)

# Half time, with snares that are sucked in backwards.
d1(s("<[bd:1 ~ sn:2 ~] [~ [~ bd:1] sn:2 ~]>").room(0.35).size(0.8))
d2.silence()
d5(s("~ sn:2 ~ ~").speed(-1.42).gain(0.8))
wait(8)

d1(cut_up.every(8, within(0.5, 1, speed(1.25))).when_mod(16, 14, crush(5)))
d2(stack(sub, reese))
d4.silence()
d5(stack(shaker, s("rd*4").gain(0.8).pan(0.7)))
d6.silence()
d7(s("<cr:1 ~!7>").gain(0.92))
wait(16)

d2(sub)
d4(keys)
d6(bells)
wait(8)

d1(beat.cutoff(isaw.slow(8).rangex(150, 8000)))
d2.silence()
d5.silence()
d7.silence()
wait(8)

hush()
