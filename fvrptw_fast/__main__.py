"""Runs the `fvrptw` command as `python -m fvrptw_fast`."""

import sys

from fvrptw_fast.cli import main

if __name__ == "__main__":
    sys.exit(main())
