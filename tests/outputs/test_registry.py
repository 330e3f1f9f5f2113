import pytest

from tidalpy.live import Session
from tidalpy.outputs.base import Options, OutputError
from tidalpy.outputs.registry import make_output


@pytest.mark.parametrize(
    ("text", "name", "address", "offset"),
    [
        ("dirt", "dirt", "127.0.0.1:57120", 0),
        ("Dirt:6000", "dirt", "127.0.0.1:6000", 0),
        ("dirt:studio.local", "dirt", "studio.local:57120", 0),
        ("far=dirt:10.0.0.2:7@0.02", "far", "10.0.0.2:7", 0.02),
        ("dirt:[::1]:7@-15ms", "dirt", "[::1]:7", -0.015),
    ],
)
def test_the_forms_of_an_output(text, name, address, offset):
    output = make_output(text, Options())
    assert (output.name, str(output.address), output.offset) == (name, address, offset)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("dirty", "Did you mean 'dirt'"),
        ("dirt:host:99999", "not a port"),
        ("dirt@soon", "offset"),
        ("", "An output is"),
    ],
)
def test_a_wrong_output_is_named(text, words):
    with pytest.raises(OutputError, match=words):
        make_output(text, Options())


def test_outputs_of_one_kind_are_numbered():
    assert list(Session(["none", "dirt", "none"], offline=True).outputs) == ["none", "dirt", "none2"]
