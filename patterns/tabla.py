# tidalpy
# A tabla solo in tintal: the plain cycle, a Delhi qaida at three speeds, cross-rhythms, and a closing tihai.
# Tintal has sixteen beats, which here take four cycles. A melody repeats throughout to mark the time.
# `tidalpy play patterns/tabla.py` performs it. Or paste it a paragraph at a time, leaving out each wait().

setcps(84 / 60 / 4)

BOLS = "dha dhin ta tin na ti ge ke tira kita"
PAIRS = {"tira": "ti ra", "kita": "ki te"}  # two strokes in the time of one


def tabla(text):
    return s(bol(text, alphabet=BOLS, bind=PAIRS)).gain(1.05).room(0.12).size(0.4)


lehra = bol("C5 _ C5 {1, B4 C5} Ab4 G4 Eb4 {1, F4 G4} Ab4 _ G4 F4 Eb4 {1, D4 Eb4} G4 B4")
d2(note(lehra).s("organ").legato(0.95).cutoff(1800).gain(0.66).pan(0.35).room(0.3).size(0.6))
d3(note(bol("G2 C3 C3 C2", pulse=1 / 2)).s("pluck").legato(4).gain(0.8).pan(0.7).room(0.4).size(0.7))

d1(tabla("dha dhin dhin dha  dha dhin dhin dha  dha tin tin ta  ta dhin dhin dha"))
wait(4)

# The theme has an open half, and a closed one without the bass drum.
open_half = "dhatidhage nadhatirakita dhatidhage tinnakena"
closed_half = "tatitake natatirakita dhatidhage dhinnagena"
theme = f"{open_half} {closed_half}"

d1(tabla(f"/2 {theme}"))
wait(4)

# Three strokes to a beat, then four. The field of 16 fits a variation to the cycle, however many strokes it has.
d1(tabla(f"{{16, dhatidhage nadhatirakita dhatidhage nadhatirakita {theme}}}"))
wait(4)

d1(tabla(f"/4 {theme} dhatidhage nadhatirakita dha-dhage nadhatirakita {closed_half}"))
wait(4)

# The hands part: three, five and seven on the right against two and four on the left.
d1(tabla("{4, ge ge, na tin na} {4, ge ge ge ge, na ti na tin na} {4, ke ke, tatitatinatina} /4 " + closed_half))
wait(4)

# A tihai says one phrase three times, so that its last stroke is the first beat of the next cycle.
phrase = "tirakita dhatidhage na"
d1(tabla(f"/4 {theme} dha-ge {phrase} dha___ {phrase} dha___ {phrase}"))
wait(4)

hush()
once(stack(s("dha").gain(1.1), note("c6").s("organ").cutoff(1800).gain(0.66)).room(0.3).size(0.7))
wait(2)
