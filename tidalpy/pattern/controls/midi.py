"""The controls of MIDI messages, under SuperDirt's names."""

from tidalpy.pattern import kinds
from tidalpy.pattern.controls.control import Control, fields, number, whole, word
from tidalpy.pattern.core import Core

_NOTES = 'note("0 4 7").s("keys")'

# General MIDI's percussion keys, from 27 up, under Tidal's two-letter names.
_DRUM_NAMES = (
    "hq sl ps pl st sq ml mb ab bd rm sn cp es lf ch lt hh ft oh mt hm cr ht ri cy be ta sc cb cs "
    "vi rc hb lb mh hc lc he le ag la ca ma sw lw sg lg cl hi li mc oc tr ot sh jb bt ct ms os"
)
_DRUM = kinds.one_of("the name of a General MIDI drum", {name: key for key, name in enumerate(_DRUM_NAMES.split(), 27)})


class MidiControls(Core):
    """Controls: MIDI"""

    midichan = number("The MIDI channel, from 0.", "1", _NOTES)
    velocity = number("How hard a note is struck, from 0 to 1.", '"1 0.5"', _NOTES)
    drum = Control(
        _DRUM,
        "A General MIDI drum by its two-letter name, which sets `n`.",
        '{}("bd ch sn ch").s("keys")',
        to_controls=lambda key: {"n": float(key - 60)},
    )
    ccn = number("The number of a MIDI controller.", "74", f"{_NOTES}.ccv(64)")
    ccv = number("The controller's value, from 0 to 127.", "saw * 127", f"{_NOTES}.ccn(74)")
    cc = Control(
        kinds.NAME,
        '`ccn` and `ccv` at once, as "74:64".',
        _NOTES + '.{}("74:20 74:100")',
        to_controls=fields(("ccn", kinds.NUMBER), ("ccv", kinds.NUMBER)),
    )
    nrpnn = whole("The number of a non-registered parameter.", "300", f"{_NOTES}.nrpnv(64)", key="nrpn")
    nrpnv = whole("That parameter's value, from 0 to 16383.", "8192", f"{_NOTES}.nrpnn(300)", key="val")
    nrpn = Control(
        kinds.NAME,
        '`nrpnn` and `nrpnv` at once, as "300:8192".',
        _NOTES + '.{}("300:8192")',
        to_controls=fields(("nrpn", kinds.WHOLE), ("val", kinds.WHOLE)),
    )
    prog_num = number("The program to change to, from 0.", '"<0 4>"', _NOTES, key="progNum")
    midibend = number("The pitch bend, from 0 to 16383.", '"8192 10000"', _NOTES)
    miditouch = number("The channel's pressure, from 0 to 127.", "64", _NOTES)
    poly_touch = number("The note's own pressure, from 0 to 127.", "64", _NOTES, key="polyTouch")
    modwheel = number("The modulation wheel.", "64", _NOTES)
    expression = number("The expression pedal.", "100", _NOTES)
    sustainpedal = number("The sustain pedal.", "127", _NOTES)
    midicmd = word("A MIDI command by SuperDirt's name for it.", '"noteOn"', _NOTES)
    ctl_num = number('The controller of `midicmd("control")`.', "74", _NOTES, key="ctlNum")
    ctl_val = number('The value of `midicmd("control")`: Tidal\'s `control`.', "64", _NOTES, key="control")
    song_ptr = number("The song position, in sixteenths.", "0", _NOTES, key="songPtr")
    val = number("The value of a `midicmd` that takes one.", "64", _NOTES)
