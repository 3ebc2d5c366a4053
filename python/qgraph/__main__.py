"""The `qgraph` command, which `python -m qgraph` runs too."""

import signal
import sys

from . import _native


def main() -> None:
    # The command handles Ctrl-C itself, and until it starts to, Ctrl-C should end the process at once.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["qgraph", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
