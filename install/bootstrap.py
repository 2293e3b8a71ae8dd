"""Makes a private Python environment, puts xlrel in it, and runs xlrel install.

It must start on any Python 3, so that it can say that a newer one is needed.
"""

import os
import shlex
import subprocess
import sys
from pathlib import Path

MARKER = "made-by-xlrel-installer"
SOURCE = Path(__file__).resolve().parent.parent
GET_PYTHON = "Install Python 3.11 or later from https://www.python.org/downloads/ and try again."


def home_folder(platform: str = sys.platform) -> Path:
    if os.environ.get("XLREL_HOME"):
        return Path(os.environ["XLREL_HOME"]).absolute()
    if platform == "win32":
        # A Python from the Microsoft Store hides what it writes under AppData from Excel.
        return Path.home() / ".xlrel"
    if platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "xlrel"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "xlrel"


def run(command: "list[object]", failure: str) -> None:
    if subprocess.call([str(word) for word in command]) != 0:
        sys.exit(failure)


def write_command(python: Path) -> None:
    """pip's own script cannot start where the path has a double quote or a dollar sign."""
    command = python.with_name("xlrel")
    command.parent.mkdir(exist_ok=True)
    script = "#!/bin/sh\nexec " + shlex.quote(str(python)) + ' -P -m xlrel "$@"\n'
    command.write_bytes(os.fsencode(script))
    command.chmod(0o755)


def main(arguments: "list[str]", version: "tuple[int, ...]" = sys.version_info[:2]) -> None:
    if version < (3, 11):
        sys.exit("This is Python " + ".".join(map(str, version)) + ". " + GET_PYTHON)
    if not (SOURCE / "pyproject.toml").is_file():
        sys.exit("Extract the whole download first, then run the installer from that folder.")
    home = home_folder()
    try:
        if home.exists() and not (home / MARKER).exists() and any(home.iterdir()):
            sys.exit(str(home) + " holds other files. Set XLREL_HOME to a new folder.")
        home.mkdir(parents=True, exist_ok=True)
        (home / MARKER).touch()
    except OSError as error:
        sys.exit("Cannot make a folder for xlrel: " + str(error))
    programs = home / ("Scripts" if os.name == "nt" else "bin")
    python = programs / "python"
    print("Installing xlrel in", home, "- this takes a minute or two.", flush=True)
    run(
        [sys.executable, "-m", "venv", home],
        "Python could not make an environment. Close Excel and LibreOffice and try again. "
        "On Debian or Ubuntu, install python3-venv first.",
    )
    run(
        [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", SOURCE],
        "xlrel could not be installed. Check the internet connection and try again.",
    )
    if os.name != "nt":
        write_command(python)
    print("The xlrel command is in", programs, flush=True)
    run(
        [python, "-P", "-m", "xlrel", "install", *arguments],
        "The add-in was not installed everywhere: see above.",
    )


if __name__ == "__main__":
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    main(sys.argv[1:])
