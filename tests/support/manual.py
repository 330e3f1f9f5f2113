"""The examples in the manual's pages."""

import re
from typing import NamedTuple

from tests.support.programs import ROOT

FENCE = re.compile(r"^(?:<!-- run by (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    run_by: str
    language: str
    code: str


def blocks(page):
    """The fenced blocks of a page such as "docs/midi.md". `run_by` is the test named above the block, or ""."""
    return [Block(*found) for found in FENCE.findall((ROOT / page).read_text(encoding="utf-8"))]
