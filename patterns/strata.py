# tidalpy
# Strata: sixteen cycles that go from stable chords to unstable ones, then settle on a spectrum.
# Each chord is found by its attributes, after Marco Stroppa. Change a seed or a stability and run it again.

setcps(0.4)

voicing = {"notes": 5, "surface": (19, 26), "cil": (2, 9), "root": "RE3"}
calm = find_vps(**voicing, stability=(0, 2.6), has_cil="5").sample(4, seed=3).by_movement()
tense = find_vps(**voicing, group=[2, 3, 4], lacks_gil="2-(1)").sample(6, seed=1).by_stability()
blurred = find_vps(**voicing, grid=0.5, stability=(5, 10), has_note="LA+q").sample(4, seed=2).by_movement()
harmonics = VPS.from_arl([2, 3, 5, 7, 11], anchor="RE2")
chords = calm + tense + blurred + [harmonics, harmonics]

# The chords, one a cycle.
d1(note(chords).slow(16).s("pad").gain(0.72).room(0.4))

# The same chords broken up an octave higher.
d2(note(chords.transpose(12)).slow(16).struct("t [~ t]").arp("<up downup>").s("pluck").gain(0.8).pan(sine.slow(3)))

# Each chord as the scale of a slow bell line.
d3(n("~ 4 ~ <5 3 6 2>").scale(chords.scales().slow(16)).s("bell").gain(0.7).room(0.4))

# A pedal that steps aside for the unstable chords.
d4(note(Pitch("RE2")).struct("t ~ ~ [~ t]").mask("<t!8 f!6 t!2>").s("bass").gain(0.85))
