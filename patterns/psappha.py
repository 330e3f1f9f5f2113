# tidalpy
# Psappha: the sieve that opens Xenakis's percussion solo of 1975, as Ellen Rennie Flint worked it out, then variations.
# The middle drum of the first section is his rhythm. The other parts are ours, all drawn from that one formula.
# `tidalpy play patterns/psappha.py` performs it. Or paste it a paragraph at a time, leaving out each wait().

setcps(152 / 60 / 4)  # 152 beats a minute. A step is half a beat, so the sieve's 40 steps take five cycles.

opening = sieve("""
    {{8@0|8@1|8@7} & {5@1|5@3}} | {{8@0|8@1|8@2} & 5@0} | 8@3 | 8@4
    | {{8@5|8@6} & {5@2|5@3|5@4}} | {8@1 & 5@2} | {8@6 & 5@1}
""")


def struck(sound, points, pulse=1 / 8):
    return s(sound).struct(points.rhythm(pulse)).room(0.2).size(0.5)


accents = opening.values(0.85, 1.1, order="permutation", pulse=1 / 8)
middle = struck("conga:1", opening).gain(accents)

d1(middle)
wait(5)

# A low drum takes the steps that the sieve leaves, and a high one marks where it meets a slower beat.
d2(struck("tom:1", -opening).pan(0.35))
d3(struck("bongo:2", opening & "7@0").pan(0.7))
wait(10)

# Metabolae: wood follows in canon, a step later at each turn, while the bass drum keeps the eights alone.
d3(struck("wood:1", opening.transpose("<1 2>/5")).gain(0.85).pan(0.75))
d4(struck("bd", sieve("8@3|8@4") - "5@0").gain(0.95))
wait(10)

# Twice as fast on bongos, against metal that rings through the sieve's gaps.
d1(struck("bongo", opening, 1 / 16).n(opening.values(0, 2, order="walk").snap([0, 1, 2])).gain(0.88))
d3(s("metal").struct((-opening).rhythm(1 / 4, sustain=True)).n("<0 1 2>").gain(0.85).pan(0.7).room(0.4).size(0.8))
wait(10)

# Back to the opening, which slows to half its speed.
hush()
d1(middle.warp(lambda t: t - t * t / 20, cycles=5).late(35))
wait(5)

hush()
once(s("bd, tom:0").room(0.5).size(0.8))
wait(2)
