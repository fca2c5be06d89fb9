"""Runs one of our modules in a process of its own, for libraries that can abort or keep state."""

import os
import re
import subprocess
import sys
from pathlib import Path


def command_for(module: str) -> tuple[list[str], dict[str, str]]:
    """The command, and an environment in which it finds this same package."""
    search = filter(None, [os.environ.get("PYTHONPATH"), str(Path(__file__).parents[1])])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(search)}
    return [sys.executable, "-P", "-m", module], environment


def run_module(module: str, *arguments: object) -> str | None:
    """None if it ended well, and otherwise the last thing that it said."""
    command, environment = command_for(module)
    done = subprocess.run(
        [*command, *map(str, arguments)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        env=environment,
    )
    if done.returncode == 0:
        return None
    plain = re.sub(r"\x1b\[[\d;]*m", "", done.stderr.decode(errors="replace"))  # without colours
    said = plain.strip().splitlines()
    return said[-1] if said else f"exit code {done.returncode}"
