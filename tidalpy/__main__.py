import sys

from tidalpy.console.cli import main

if __name__ == "__main__":
    sys.exit(main())
