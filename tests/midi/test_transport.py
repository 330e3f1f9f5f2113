import mido

from tidalpy.outputs.midi.transport import Tick, Transport


def run(transport, numbers, run=1, song_cycle=0):
    """What is sent besides ticks, with the tick that it precedes."""
    found = []
    for number in numbers:
        *others, tick = map(mido.Message.from_bytes, transport.tick(Tick(number, run, song_cycle)))
        assert tick.type == "clock"
        found += [(number, getattr(message, "pos", message.type)) for message in others]
    return found


def test_the_follower_starts_on_the_next_cycle():
    assert run(Transport(), range(200, 500)) == [(288, "start")]


def test_a_song_position_is_given_ahead_of_continue():
    assert run(Transport(), range(50, 100), song_cycle=8) == [(50, 128), (96, "continue")]


def test_ticks_go_on_while_stopped_and_the_song_continues_with_its_next_cycle():
    transport = Transport()
    run(transport, range(150))
    assert run(transport, range(150, 500), run=0) == [(150, "stop")]
    assert run(transport, range(500, 600), run=2, song_cycle=None) == [(500, 32), (576, "continue")]


def test_starting_again_waits_for_the_cycle():
    transport = Transport()
    run(transport, range(100))
    assert run(transport, range(100, 200), run=2) == [(192, "stop"), (192, "start")]


def test_a_jump_of_the_cycle_moves_the_song():
    transport = Transport()
    run(transport, range(96, 120))
    assert run(transport, range(1000, 1100)) == [(1000, "stop"), (1000, 160), (1056, "continue")]
    assert run(transport, range(5)) == [(0, "stop"), (0, "start")]


def test_the_position_wraps_where_fourteen_bits_end():
    transport = Transport()
    run(transport, [0])
    assert run(transport, [1025 * 96])[1:] == [(1025 * 96, 16), (1025 * 96, "continue")]
