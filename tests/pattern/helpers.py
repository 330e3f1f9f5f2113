from fractions import Fraction

import tidalpy


def build(code):
    return eval(code, vars(tidalpy).copy())


def rows(events, shift=0):
    """Events in a form that compares exactly in time, closely in value, and whatever the order."""
    return sorted((event.whole.begin - shift, event.whole.end - shift, _rounded(event.value)) for event in events)


def _rounded(value):
    if isinstance(value, dict):
        return repr(sorted((key, _rounded(value[key])) for key in value))
    return repr(round(value, 6) + 0.0 if isinstance(value, float) else value)


def in_slices(pattern, begin, end, width):
    count = int((end - begin) / Fraction(width))
    return [event for i in range(count) for event in pattern.events(begin + i * width, begin + (i + 1) * width)]


def shown(pattern, begin=0, end=1, key=None):
    """Each onset as "time:value", with the value of one control if `key` names it."""
    values = ((event.whole.begin, event.value[key] if key else event.value) for event in pattern.events(begin, end))
    return " ".join(f"{time}:{value:g}" if isinstance(value, float) else f"{time}:{value}" for time, value in values)
