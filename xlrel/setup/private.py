"""The private environment that install/bootstrap.py makes for people who do not use Python."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

MARKER = "made-by-xlrel-installer"


def remove_private_environment() -> str | None:
    """Removes the environment that is running, if the installer made it and so it holds no more."""
    home = Path(sys.prefix)
    if not (home / MARKER).is_file():
        return None
    if sys.platform == "win32":
        # Windows cannot delete a running program, so this waits for xlrel to end.
        script = (
            f"Wait-Process {os.getpid()}; Start-Sleep 2; "
            "Remove-Item -Recurse -Force -LiteralPath $env:XLREL_HOME"
        )
        subprocess.Popen(
            ["powershell", "-NoProfile", "-Command", script],
            cwd=home.parent,
            env=os.environ | {"XLREL_HOME": str(home)},
            creationflags=subprocess.CREATE_NO_WINDOW,
        )
    else:
        shutil.rmtree(home, ignore_errors=True)
    return f"Removed xlrel's own Python environment, {home}."
