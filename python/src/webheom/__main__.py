"""The `webheom` command line, on the Node that came with the package."""

import os
import subprocess
import sys

from ._engine import command


def main() -> None:
    words = command(*sys.argv[1:])
    if os.name == "nt":
        sys.exit(subprocess.call(words))
    os.execv(words[0], words)


if __name__ == "__main__":
    main()
