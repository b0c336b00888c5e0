"""The `opbuild` command."""

import signal
import sys

from opbuild._native import run_command


def main() -> int:
    # Python's handler would wait for the command to return. An inherited "ignore" is kept.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["opbuild", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
