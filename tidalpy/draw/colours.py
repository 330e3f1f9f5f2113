"""Colours as pattern values, and the colours that pictures use."""

from __future__ import annotations

from tidalpy.pattern import kinds
from tidalpy.pattern.reading import checked

Rgb = tuple[int, int, int]

_AMOUNT = kinds.bounded(kinds.NUMBER, 0, 1)

# Middling in lightness, so that they read on dark terminals and on white pages.
PALETTE: tuple[Rgb, ...] = (
    (224, 108, 84),
    (62, 148, 214),
    (74, 168, 110),
    (214, 158, 46),
    (158, 112, 210),
    (42, 170, 176),
    (214, 98, 158),
    (138, 156, 58),
)


def named_colour(value: object) -> Rgb | None:
    """Return the colour that a CSS name or "#rrggbb" stands for, or None if `value` is neither."""
    if not isinstance(value, str):
        return None
    from PIL import ImageColor

    try:
        red, green, blue = ImageColor.getrgb(value)[:3]
    except ValueError:
        return None
    return red, green, blue


def grey(level: float) -> Rgb:
    shade = round(255 * level)
    return shade, shade, shade


def as_hex(colour: Rgb) -> str:
    return "#{:02x}{:02x}{:02x}".format(*colour)


def lightness(colour: Rgb) -> float:
    """How light a colour looks, from 0 to 1."""
    red, green, blue = colour
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255


def blend(first: str, second: str, amount: float = 0.5) -> str:
    """Mix two colours, with `amount` of the second, for patterns that are drawn.

    Example:
        lift(blend, steps("red blue"), steps("white white black"))
    """
    amount = checked(amount, _AMOUNT, "blend(): amount")
    one, other = named_colour(first), named_colour(second)
    if one is None or other is None:
        raise ValueError(f"blend(): {first if one is None else second!r} is not a colour's name or '#rrggbb'")
    red, green, blue = (round(a + (b - a) * amount) for a, b in zip(one, other, strict=True))
    return as_hex((red, green, blue))
