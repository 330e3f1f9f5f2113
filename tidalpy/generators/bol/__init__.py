"""The polymetric structures of Bernard Bel's Bol Processor."""

from tidalpy.generators.bol.structure import Bol, bol

__all__ = ["Bol", "bol"]
