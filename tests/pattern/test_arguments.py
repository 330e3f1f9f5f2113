"""What an argument may be, and what is said when it is wrong."""

import decimal
import fractions

import numpy as np
import pytest

from tests.pattern.helpers import build, rows, shown
from tidalpy import *
from tidalpy.errors import LimitError
from tidalpy.pattern.time import to_time


@pytest.mark.parametrize(
    ("code", "error", "message"),
    [
        ('s("bd").fast(None)', TypeError, "fast(): factor must be a pattern"),
        ('s("bd").fast("quick")', ValueError, "fast(): factor must be a number, not 'quick'"),
        ('s("bd").fast(float("nan"))', ValueError, "fast(): factor must be finite"),
        ('s("bd").fast(s("bd"))', TypeError, "fast(): factor must be a number, not the controls"),
        ('fast(mini("<1 1 1 no>").rev())', ValueError, "fast(): factor must be a number, not 'no'"),
        ('s("bd").fast()', TypeError, "fast(factor) needs factor"),
        ('s("bd").fast(1, 2)', TypeError, "fast(factor) was given 2 arguments"),
        ('s("bd").fast(by=2)', TypeError, "fast(factor) has no argument by"),
        ('s("bd").every(2.5, rev)', ValueError, "every(): cycles must be a whole number, not 2.5"),
        ('s("bd").every(2, 3)', TypeError, "every(): transform must be a transform"),
        ('s("bd").every(2, fast)', TypeError, "write fast(factor), not fast"),
        ('s("bd").jux(speed)', TypeError, "write speed(value), not speed"),
        ('s("bd").every(2, lambda p: None)', TypeError, "every(): transform must return a pattern, not None"),
        ('s("bd").chop(-1)', ValueError, "chop(): pieces must be at least 0"),
        ('s("bd").press_by(2)', ValueError, "press_by(): amount must be from 0 to 1"),
        ('s("bd").struct("t maybe")', ValueError, "struct(): rhythm must be t, f, 1 or 0"),
        ('s("bd").gain([1, "loud"])', ValueError, "gain(): value must be a number"),
        ('s("bd").orbit(1.5)', ValueError, "orbit(): value must be a whole number"),
        ('s("bd", "sn")', TypeError, "s(value) takes one argument"),
        ('s("bd").pan(irand)', TypeError, "Call it"),
        ('mini("bd").gain(1)', TypeError, "gain(): the pattern must hold controls, not plain values such as 'bd'"),
        ('mini("bd").chop(2)', TypeError, "chop(): the pattern must hold controls"),
        ('stack(s("bd"), "sn")', TypeError, "stack(): each pattern"),
        ('s("bd").set("1 2")', TypeError, "set(): cannot merge"),
        ('mini("bd") + 1', ValueError, "add(): each value must be a number"),
        ('n(1) / n("<1 0>")', ValueError, "div(): cannot divide"),
        ('s("bd").gain(1).pan(0).add(1)', TypeError, "add(): say which of gain, pan"),
        ('n(0).add(n(1), structure="up")', ValueError, "add(): structure must be 'left', 'right', 'both' or"),
        ('n(0).scale("majr")', ValueError, "scale(): scale must be the name of a scale, not 'majr'. Did you mean"),
        ('n(0).arp("sideways")', ValueError, "arp(): order must be"),
        ("sine.rangex(0, 1)", ValueError, "rangex(): low must be above 0"),
        ('timecat(s("bd"))', TypeError, "timecat(): pairs[0] must be a pair"),
        ("wchoose((1, 0))", ValueError, "wchoose(): some weight"),
        ('ur(4, "a c", {"a": s("bd")})', ValueError, "ur(): form must be one of ['a'], not 'c'"),
        ("markov(4, 0, [[1, 1]])", ValueError, "markov(): table must be square"),
        ('s("bd").filter_when(1)', TypeError, "filter_when(): test must be a function"),
        ('s("bd").snowball(2, lambda a, b: 1, rev)', TypeError, "snowball(): combine must return a pattern"),
        ('n(0).get_scale({"x": []}, "x")', ValueError, "get_scale(): table['x'] must have from 1"),
        ('n(0).get_scale({"techno": [0]}, "tekno")', ValueError, "get_scale(): scale must be the name of a scale"),
        ('n(0).scale_with("major", lambda notes: 3)', ValueError, "scale_with(): scale once altered by function, must"),
        ('stepalt([s("bd")], [])', ValueError, "stepalt(): groups[1] must hold at least one"),
        ("permstep(2, [1, 2, 3], 0)", ValueError, "permstep(): values must number from 1 to steps"),
        ("permstep(64, range(8), 0)", LimitError, "permstep(): the ways to share the steps go past the limit"),
        ('tabby(1000, s("bd"), s("sn"))', LimitError, "tabby(): threads goes past the limit"),
        ('s("bd").degradeBy(0.5)', AttributeError, "Did you mean 'degrade_by'?"),
        ("euclid(3, 10**9)", LimitError, "euclid(): steps goes past the limit of 100,000"),
        ('s("bd").slow(1e-9)', LimitError, "slow(): factor speeds up past the limit"),
        ('s("bd").chop(1000).ply(1000)', LimitError, "ply(): the pattern is too dense"),
        ('s("bd").echo_with(1000, 1/8, rev)', LimitError, "echo_with(): the pattern nests past the limit"),
        ("n(range(10**9))", LimitError, "n(): value goes past the limit"),
        ('lindenmayer(100, "a:aa", "a")', LimitError, "lindenmayer(): the string grows past the limit"),
    ],
)
def test_a_wrong_argument_is_refused_by_name_when_the_pattern_is_built(code, error, message):
    with pytest.raises(error) as caught:
        build(code)
    assert message in str(caught.value)


def test_a_list_that_holds_itself_is_refused():
    steps = []
    steps.append(steps)
    with pytest.raises(LimitError, match="nests past"):
        n(steps)


@pytest.mark.parametrize(
    "value", [[0, [1, 2], None], (0, "1 2", "~"), [0, range(1, 3), silence], [np.int8(0), np.array([1.0, 2.0]), None]]
)
def test_lists_are_steps(value):
    assert shown(n(value), key="n") == "0:0 1/3:1 1/2:2"


def test_numpy_values_become_plain_ones():
    pattern = s(np.array(["bd", "sn"])).orbit(np.int64(2)).gain(np.float32(0.5)).mask(np.array([True, False]))
    [event] = pattern.events(0, 1)
    assert event.value == {"s": "bd", "orbit": 2, "gain": 0.5}
    assert list(map(type, event.value.values())) == [str, int, float]
    assert shown(np.array([1, 2]) + mini("10")) == "0:11 1/2:12"


def test_an_object_can_say_how_it_plays():
    class Riff:
        def as_pattern(self):
            return mini("0 7")

    assert shown(note(Riff()), key="note") == "0:0 1/2:7"


@pytest.mark.parametrize(
    ("value", "time"),
    [
        (1 / 3, "1/3"),
        (0.1 + 0.2, "3/10"),
        (0.333, "333/1000"),
        (1e-9, "1/1000000000"),
        (10**9 + 1 / 3, "3000000001/3"),
        (-2 / 7, "-2/7"),
        (np.float32(1 / 3), "1/3"),
        (decimal.Decimal("1.1"), "11/10"),
        (fractions.Fraction(5, 6), "5/6"),
    ],
)
def test_a_float_means_the_simplest_fraction_near_it(value, time):
    assert str(to_time(value)) == time


@pytest.mark.parametrize(
    ("function", "method"),
    [
        ("fast(2)(P)", "P.fast(2)"),
        ("fast(2, P)", "P.fast(2)"),
        ("rev(P)", "P.rev()"),
        ("P.jux(rev())", "P.jux(rev)"),
        ("every(2, rev, P, offset=1)", "P.every(2, rev, offset=1)"),
        ("euclid(3, 8, P)", "P.euclid(3, 8)"),
        ("euclid(3, 8, 2)(P)", "P.euclid(3, 8, 2)"),
        ("layer([rev, fast(2)], P)", "P.layer(rev, fast(2))"),
        ("iter_(3, P)", "P.iter(3)"),
        ("fast(2).rev().gain(0.5)(P)", "P.fast(2).rev().gain(0.5)"),
        ("P.every(1, speed(2).room(1))", "P.speed(2).room(1)"),
        ('euclid_full(3, 8, P, s("hh"))', 'P.euclid_full(3, 8, s("hh"))'),
        ('stack([P, s("hh")])', 'P.stack(s("hh"))'),
        ('n(scale("minor", "0 2"))', 'mini("0 2").scale("minor").n()'),
        ("P.lpf(500).sz(1)", "P.cutoff(500).size(1)"),
    ],
)
def test_functions_and_methods_agree(function, method):
    one, other = (build(code.replace("P", 's("bd sn cp")')).events(0, 4) for code in (function, method))
    assert rows(one) == rows(other) != []


def test_a_control_of_ones_own():
    wobble = control("wobble_depth", int)
    assert s("bd").set(wobble("1 2")).at(0.5) == [{"s": "bd", "wobble_depth": 2}]
    assert s("bd").wobble_depth(3).at(0) == [{"s": "bd", "wobble_depth": 3}]
    with pytest.raises(ValueError, match=r"wobble_depth\(\): value must be a whole number"):
        wobble(0.5)
