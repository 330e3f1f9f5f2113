"""Writes a scene as SVG or PNG."""

from __future__ import annotations

import io
import math
from html import escape

from tidalpy.draw.colours import as_hex
from tidalpy.draw.scene import FONT_SIZE, PAPER, WIDTH, Scene

_PNG_SCALE = 2
_PILLOW_ANCHORS = {"start": "lm", "middle": "mm", "end": "rm"}


def svg(scene: Scene) -> str:
    height = math.ceil(scene.height)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"'
            f' font-family="sans-serif" font-size="{FONT_SIZE}" shape-rendering="crispEdges">',
            f'<rect width="{WIDTH}" height="{height}" fill="{as_hex(PAPER)}"/>',
            *(
                f'<rect x="{box.x:.2f}" y="{box.y:.2f}" width="{box.width:.2f}" height="{box.height:.2f}"'
                f' fill="{as_hex(box.fill)}"/>'
                for box in scene.boxes
            ),
            *(
                f'<text x="{words.x:.2f}" y="{words.y:.2f}" dy="0.35em" text-anchor="{words.anchor}"'
                f' fill="{as_hex(words.fill)}">{escape(words.text)}</text>'
                for words in scene.words
            ),
            "</svg>\n",
        ]
    )


def png(scene: Scene) -> bytes:
    from PIL import Image, ImageDraw, ImageFont

    image = Image.new("RGB", (WIDTH * _PNG_SCALE, math.ceil(scene.height) * _PNG_SCALE), PAPER)
    pen = ImageDraw.Draw(image)
    for box in scene.boxes:
        left, top, right, bottom = (
            round(edge * _PNG_SCALE) for edge in (box.x, box.y, box.x + box.width, box.y + box.height)
        )
        pen.rectangle((left, top, max(right - 1, left), max(bottom - 1, top)), fill=box.fill)
    font = ImageFont.load_default(FONT_SIZE * _PNG_SCALE)
    for words in scene.words:
        place = (words.x * _PNG_SCALE, words.y * _PNG_SCALE)
        pen.text(place, words.text, fill=words.fill, font=font, anchor=_PILLOW_ANCHORS[words.anchor])
    encoded = io.BytesIO()
    image.save(encoded, "PNG")
    return encoded.getvalue()
