"""The controls of SuperDirt's effects, and of its synths."""

from tidalpy.pattern.controls.control import number, word
from tidalpy.pattern.core import Core

_DRUMS = 's("bd hh sn hh")'


class EffectControls(Core):
    """Controls: effects"""

    cutoff = lpf = ctf = number("The low-pass filter's frequency, in Hz.", '"400 2000"')
    resonance = lpq = number("The low-pass filter's resonance, from 0 to 1.", "0.3", 's("saw*4").cutoff(800)')
    hcutoff = hpf = number("The high-pass filter's frequency, in Hz.", '"400 2000"')
    hresonance = hpq = number("The high-pass filter's resonance, from 0 to 1.", "0.3", 's("saw*4").hcutoff(800)')
    bandf = bpf = number("The band-pass filter's frequency, in Hz.", '"400 2000"')
    bandq = bpq = number("How narrow the band-pass filter is.", "4", 's("saw*4").bandf(800)')
    djf = number("One knob for both filters: low-pass below 0.5, and high-pass above.", '"0.2 0.8"')
    vowel = word("A filter that says a, e, i, o or u.", '"a e i o"')

    room = number("How much goes to the reverb.", "0.4", _DRUMS)
    size = sz = number("The size of the reverb's room, from 0 up to 1.", "0.8", f"{_DRUMS}.room(0.4)")
    dry = number("How much the reverb leaves of the direct sound.", "0.5", f"{_DRUMS}.room(0.4)")
    delay = number("How much goes to the delay.", "0.5", _DRUMS)
    delaytime = delayt = dt = number("The delay's time, in seconds.", "0.2", f"{_DRUMS}.delay(0.5)")
    delayfeedback = delayfb = dfb = number("The delay's feedback, from 0 up to 1.", "0.6", f"{_DRUMS}.delay(0.5)")
    lock = number("With 1, `delaytime` is in cycles.", "1", f"{_DRUMS}.delay(0.5).delaytime(3/16)")
    leslie = number("How much goes to a rotating speaker.", "1")
    lrate = number("The rotating speaker's turns a second.", "6.7")
    lsize = number("The rotating speaker's size, in metres.", "0.3")

    shape = number("Distortion, from 0 up to 1.", "0.5", _DRUMS)
    distort = number("A noisier distortion.", "0.5", _DRUMS)
    triode = number("Distortion like a valve's.", "2", _DRUMS)
    crush = number("The bits that are left, from 16 (clean) down to 1.", '"8 4"', _DRUMS)
    coarse = number("Keeps one sample in so many.", '"4 16"', _DRUMS)
    krush = number("How much goes through a filtered bit crusher.", "2", _DRUMS)
    kcutoff = number("The frequency of the filter in `krush`, in Hz.", "2000", _DRUMS)
    squiz = number("Raises the pitch by squeezing each wave; try 2 and up.", "2", _DRUMS)
    waveloss = number("The percentage of waves that are dropped.", "30", _DRUMS)

    tremolorate = tremr = number("The tremolo's rate, in Hz.", "8")
    tremolodepth = tremdp = number("The tremolo's depth, from 0 to 1.", "0.8", 's("saw").tremolorate(8)')
    phaserrate = phasr = number("The phaser's rate, in Hz.", "2")
    phaserdepth = phasdp = number("The phaser's depth.", "0.8")
    ring = number("How much ring modulation there is.", "0.8")
    ringf = number("The ring modulator's frequency, in Hz.", "300")
    ringdf = number("How far the ring modulator's frequency slides.", "100")
    fshift = number("Shifts all frequencies by so many Hz.", "100")
    fshiftnote = number("Adds so many times the note's frequency to `fshift`.", "0.5")
    fshiftphase = number("The phase of the shifted sound.", "0.5")
    octer = number("How much of the octave above is added.", "0.5")
    octersub = number("How much of the octave below is added.", "0.5")
    octersubsub = number("How much of two octaves below is added.", "0.5")

    freeze = number("Holds the spectrum still.", "1")
    comb = number("Combs the spectrum.", "0.5")
    smear = number("Blurs the spectrum.", "0.5")
    scram = number("Scrambles the spectrum.", "0.5")
    binshift = number("Stretches and shifts the spectrum.", "0.5")
    hbrick = number("Cuts off the spectrum from below, from 0 to 1.", "0.2")
    lbrick = number("Cuts off the spectrum from above, from 0 to 1.", "0.2")
    real = number("The real part of a conformal map of the spectrum.", "0.5")
    imag = number("The imaginary part of a conformal map of the spectrum.", "0.5")
    enhance = number("Adds overtones to the spectrum's peaks.", "0.5")
    partials = number("How many overtones `enhance` adds.", "4")
    xsdelay = number("How the spectral delay differs from band to band.", "3")
    tsdelay = number("The spectral delay's time.", "0.5")


class SynthControls(Core):
    """Controls: what a synth may read"""

    voice = voi = number("The synth's colour, mostly from 0 to 1.", '"0 0.5 1"')
    detune = det = number("How far the synth's oscillators are out of tune.", "0.2")
    semitone = number("The semitones between the synth's oscillators.", "7")
    slide = sld = number("How far the pitch slides.", "1")
    portamento = por = number("How long the pitch takes to slide.", "0.1")
    rate = number("The rate of the synth's modulation.", "2")
    lfo = number("The depth of the synth's modulation.", "0.5")
    pitch1 = pit1 = number("The synth's first pitch setting.", "2")
    pitch2 = pit2 = number("The synth's second pitch setting.", "3")
    pitch3 = pit3 = number("The synth's third pitch setting.", "4")
    gate = gat = number("The synth's gate.", "1")
    offset = number("The synth's offset.", "0.1")
    dur = number("SuperCollider's length of a note.", "0.5")
    degree = number("SuperCollider's degree of the scale.", '"0 2 4"')
    mtranspose = number("SuperCollider's transposition in degrees.", "2")
    ctranspose = number("SuperCollider's transposition in semitones.", "7")
    harmonic = number("SuperCollider's multiple of the frequency.", '"1 2 3"')
    steps_per_octave = number("SuperCollider's notes to the octave.", "19", key="stepsPerOctave")
    octave_r = number("SuperCollider's frequency ratio of the octave.", "2", key="octaveR")
