"""The `roofyield` command. It runs the same code as the binary, and reads and writes GeoParquet too."""

import os
import sys

from . import _native


def main() -> int:
    return _native.command([os.fsencode(argument) for argument in sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
