# tidalpy
# Low Tide: a slow piece with no drums, in D Lydian, for harp, bells and voices. A cycle lasts nearly four seconds.
# Figures of five, seven and three notes turn against each other over four chords.
# `tidalpy play patterns/nocturne.py` performs it. Or paste it a paragraph at a time, leaving out each wait().

setcps(0.27)


def lydian(degrees, octaves=0):
    return note(degrees).scale("lydian").add(note(2 + 12 * octaves))


chords = "<[0,4,6,9] [1,5,7,10] [-2,2,4,7] [-3,1,4,6]>"
strings = lydian(chords, -1).slow(2).s("pad").legato(1.3).gain(0.74).room(0.6).size(0.9)
ground = lydian("<0 0 -2 -3>", -2).slow(2).s("tri").legato(1.15).attack(1.2).hold(4.5).release(2.8).gain(0.84)

five = lydian("{0 4 8 9 6}%12").s("pluck").legato(6).gain("{0.95 0.8 0.84}%12").pan(0.3)
seven = lydian("{11 ~ 9 8 ~ 12 7}%8").s("pluck").voice(0.5).legato(4).gain(0.78).pan(0.75)
three = lydian("{4 ~ 1 ~ ~ 2 ~}%3", 2).s("bell").sustain(4).gain(0.72).pan(sine.slow(5).range(0.2, 0.8))

air = "<[4@3 2] [1@2 2 4] [5@3 3] [1@3 ~] [2 4 7@2] [6@3 5] [4@2 3 1] [4@3 ~]>"
song = lydian(air, 1).s("keys").legato(1.6).gain(0.88).delay(0.25).delaytime(1 / 3).lock(1).delayfeedback(0.4)
choir = lydian(chords).slow(2).s("pad").voice(0.7).vowel("<o a o e>").legato(1.2).gain(0.54).room(0.7).size(0.9)
surf = s("cr:2").speed("<-0.5 0.4>").bandf("<900 500>").bandq(1).slow(2).gain(0.8).room(0.6).size(0.9)

d1(strings.cutoff(saw.slow(8).rangex(400, 2500)))
d2(surf)
d3(three.room(0.5).size(0.9))
wait(8)

d1(strings)
d4(ground)
d5(five.room(0.35).size(0.85))
wait(8)

d2.silence()
d3.silence()
d6(song.room(0.4).size(0.85))
wait(8)

# High water: everything at once, and the song in canon with itself an octave down.
d3(three.room(0.5).size(0.9))
d5(stack(five, seven).room(0.35).size(0.85))
d6(song.off(0.5, lambda p: p.sub(note(12)).gain(0.8).pan(0.35)).room(0.4).size(0.85))
d7(choir)
wait(8)

# The ebb: the harps lose their notes one by one.
d2(surf)
d5(stack(five, seven).degrade_by(saw.slow(8).range(0.1, 1)).room(0.5).size(0.9))
d6.silence()
d7.silence()
d1(strings.cutoff(isaw.slow(8).rangex(400, 2500)))
wait(7)

hush()
wait(1)
once(lydian("[0,4,8,9,13]").rolled_by(0.3).s("pluck").sustain(4).gain(0.85).room(0.6).size(0.9))
once(lydian(0, -2).s("tri").sustain(6).attack(0.05).release(5.9).gain(0.9))
wait(1)
