"""The knapsack command."""

import os
import signal
import subprocess
import sys

from ._process import COMMAND


def main() -> None:
    """Runs the command with the arguments of this process, and ends as it does."""
    if sys.platform == "win32":
        # Windows cannot replace a process. The command gets Ctrl-C too, and decides what it means.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call([COMMAND, *sys.argv[1:]]))
    # Python ignores these, which the command would inherit.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    os.execv(COMMAND, ["knapsack", *sys.argv[1:]])


if __name__ == "__main__":
    main()
