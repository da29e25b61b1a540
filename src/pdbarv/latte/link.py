"""Executables with LattE's names, for callers that look them up."""

import os
import shlex
import sys
from pathlib import Path

from pdbarv.errors import InputError

PROGRAMS = ("count", "integrate")
_START = "import sys; from pdbarv.cli.main import main; sys.exit(main())"


def link(directory: Path) -> list[Path]:
    """Makes the `PROGRAMS` in a directory, or none if one is in the way. They run this Python."""
    paths = [directory / name for name in PROGRAMS]
    for path in paths:
        if os.path.lexists(path):
            raise InputError("exists already, and nothing is overwritten", str(path))
    directory.mkdir(parents=True, exist_ok=True)
    for path in paths:
        command = shlex.join([sys.executable, "-P", "-c", _START, "latte", path.name])
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o777)) as file:
            file.write(os.fsencode(f'#!/bin/sh\nexec {command} "$@"\n'))
    return paths
