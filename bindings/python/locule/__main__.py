"""The `locule` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command with this process's arguments."""
    # The command never returns to Python, which could therefore not act on Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["locule", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
