# An instrument of your own. Hear it with `tidalpy play synths/wobble.py`, or paste it into the REPL.
# Change the function and run it again: the next note has the new sound.

wobbles = control("wobbles")


@instrument
def wobble(ugens, freq, sustain, cps, wobbles=4):
    """Two saws through a filter that opens `wobbles` times a cycle."""
    saws = ugens.Saw.ar(frequency=[freq * 0.998, freq * 1.002])
    sweep = ugens.SinOsc.kr(frequency=wobbles * cps, phase=-1.57).exprange(120, 2400)
    filtered = ugens.RLPF.ar(source=saws, frequency=sweep, reciprocal_of_q=0.3)
    fade = ugens.Line.kr(start=1, stop=0.6, duration=sustain)
    return (filtered * 2 + ugens.SinOsc.ar(frequency=freq) * 0.5).tanh_() * fade * 0.6


d1(note("f2 <g#2 d#2>").s("wobble").wobbles("8 <12 6>"))
d2(s("bd ~ sn ~, hh*8"))
