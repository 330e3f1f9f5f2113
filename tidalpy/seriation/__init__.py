"""Cut recordings where their timbre changes, and order the segments so that neighbours sound alike.

The method is that of Lostanlen and Hecker, "Synopsis Seriation" (Journées d'Informatique Musicale, 2021).
"""

from tidalpy.seriation.divergence import divergence_matrix, jensen_shannon, timbres
from tidalpy.seriation.filters import FilterBank
from tidalpy.seriation.likelihood import changepoints
from tidalpy.seriation.pipeline import seriate
from tidalpy.seriation.recordings import AudioFileError
from tidalpy.seriation.result import Seriation
from tidalpy.seriation.scattering import scatter
from tidalpy.seriation.segments import Segment
from tidalpy.seriation.sequence import order_sequence
from tidalpy.seriation.settings import Settings
from tidalpy.seriation.stereo import order_stereo

__all__ = [
    "AudioFileError",
    "FilterBank",
    "Segment",
    "Seriation",
    "Settings",
    "changepoints",
    "divergence_matrix",
    "jensen_shannon",
    "order_sequence",
    "order_stereo",
    "scatter",
    "seriate",
    "timbres",
]
