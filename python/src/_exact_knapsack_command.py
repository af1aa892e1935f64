"""The knapsack command. It is outside the package, whose import would take longer than most solves."""

import os
import signal
import sys

_FOLDER = os.path.join(os.path.dirname(os.path.abspath(__file__)), "exact_knapsack", "bin")
COMMAND = os.path.join(_FOLDER, "knapsack.exe" if sys.platform == "win32" else "knapsack")


def main() -> None:
    """Runs the command with the arguments of this process, and ends as it does."""
    if sys.platform == "win32":
        import subprocess

        # Windows cannot replace a process. The command gets Ctrl-C too, and decides what it means.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call([COMMAND, *sys.argv[1:]]))
    # Python ignores these, which the command would inherit.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    os.execv(COMMAND, ["knapsack", *sys.argv[1:]])
