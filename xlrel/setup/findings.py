"""What the doctor finds, and the checks that every spreadsheet program shares."""

import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, Protocol

from ..hosts.stamp import Stamp

_PROBE = "import xlrel; print(xlrel.__version__)"


class Finding(NamedTuple):
    text: str
    remedy: str | None = None
    """None where all is well."""


class Program(Protocol):
    """A spreadsheet program that xlrel can be installed in. Methods return what they did."""

    key: str
    title: str

    def is_present(self) -> bool: ...
    def install(self) -> str: ...
    def uninstall(self) -> str: ...
    def examine(self) -> Iterator[Finding]: ...


def reinstall(key: str) -> str:
    return f"Close the program, then run: xlrel install {key}"


def examine_stamp(stamp: Stamp, key: str) -> Iterator[Finding]:
    current = Stamp.current()
    if (stamp.xlrel, stamp.functions) != (current.xlrel, current.functions):
        yield Finding(
            f"The add-in was built by another xlrel ({stamp.xlrel}) than the installed "
            f"{current.xlrel}, so its functions may differ.",
            reinstall(key),
        )
    if not Path(stamp.python).is_file():
        yield Finding(f"The add-in's Python has moved or is gone: {stamp.python}", reinstall(key))
        return
    try:
        probe = [stamp.python, "-E", "-P", "-c", _PROBE]
        done = subprocess.run(probe, capture_output=True, text=True, errors="replace", timeout=120)
        fault = (
            (done.stderr.strip().splitlines() or ["it stopped"])[-1] if done.returncode else None
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        fault = str(error)
    if fault:
        yield Finding(
            f"The add-in's Python cannot load xlrel ({fault}): {stamp.python}", reinstall(key)
        )
    else:
        yield Finding(f"The add-in's Python runs xlrel {done.stdout.strip()}: {stamp.python}")
