"""The examples in the methods' docstrings, which the vocabulary's own tests do not reach."""

import inspect

import pytest

import tidalpy

METHODS = [method for _, method in inspect.getmembers(tidalpy.Sieve, callable) if "Example:" in (method.__doc__ or "")]


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.__name__)
def test_the_example_plays(method):
    pattern = eval(method.__doc__.split("Example:")[1].strip(), vars(tidalpy).copy())
    events = pattern.events(0, 4)
    assert events and all("s" in event.value for event in events)
