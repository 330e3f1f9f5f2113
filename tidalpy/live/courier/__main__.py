"""Starts the courier. Run by its path, so that the packages above it need not load the pattern language."""

import os
import sys
from types import ModuleType


def _stand_in(name: str, folder: str) -> None:
    package = sys.modules[name] = ModuleType(name)
    package.__path__ = [folder]


if __name__ == "__main__":
    live_folder = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    _stand_in("tidalpy", os.path.dirname(live_folder))
    _stand_in("tidalpy.live", live_folder)

    from tidalpy.live.courier.loop import main

    main(sys.argv[1:])
