"""Runs pytest in a Windows Python under Wine: python -m tests.wine [--again] [pytest's arguments]

It builds the Windows bundle, and tests this checkout on the bundle's own Python and libraries.
`--again` uses those of the last run. It needs Debian's wine, wine64 and gcc-mingw-w64-x86-64-win32.
"""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

from install import bundle

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
FOLDER = ROOT / "build" / "wine"
BUNDLE, PYTHON = FOLDER / "xlrel-windows.zip", FOLDER / "python"
COMPILER = "x86_64-w64-mingw32-gcc"
# Settings such as PYTHONDONTWRITEBYTECODE are for the Python outside.
WINE = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")} | {
    "XLREL_REQUIRE_CALC": "",
    "WINEPREFIX": str(FOLDER / "prefix"),
    "WINEDEBUG": "-all",
    # No crash dialog, and no offer to download .NET or a browser.
    "WINEDLLOVERRIDES": "winedbg.exe,mscoree,mshtml,winemenubuilder.exe=d",
    "LC_ALL": "C.UTF-8",
    "XLREL_BUNDLE": f"Z:{BUNDLE}",
}
# COM has hung under Wine, and nothing else would end the run.
MOST_SECONDS = 3600


def wine(*command):
    subprocess.run(command, env=WINE, check=True, stdout=subprocess.DEVNULL, timeout=300)
    # A program that joins a Wine which is closing down gets broken services.
    subprocess.run(["wineserver", "--wait"], env=WINE, check=True, timeout=300)


def make_prefix():
    wine("wine", "wineboot", "--init")
    wine("wine", "winecfg", "-v", "win10")
    shim = FOLDER / "prefix/drive_c/windows/system32/bcryptprimitives.dll"
    options = ["-O2", "-Wall", "-shared", "-static", "-s"]
    subprocess.run([COMPILER, *options, HERE / "shim.c", "-o", shim], check=True)


def make_python():
    bundle.build(BUNDLE)
    with zipfile.ZipFile(BUNDLE) as archive:
        archive.extractall(FOLDER, [n for n in archive.namelist() if n.startswith("python/")])
    site = PYTHON / bundle.SITE
    shutil.rmtree(site / "xlrel")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    version = bundle.python_version({p.name: p.read_bytes() for p in PYTHON.glob("*.*")})
    tools = project["optional-dependencies"]["test"]
    needed = [tool for tool in tools if not tool.startswith(("ironcalc", "formulon"))]
    bundle.install_wheels(FOLDER / "tools", version, *needed)
    (site / "checkout.pth").write_text(f"Z:{ROOT}\nZ:{FOLDER / 'tools'}\n", encoding="utf-8")
    shutil.copy(HERE / "shim.pth", site)


def run_pytest(arguments):
    command = ["wine", PYTHON / "python.exe", "-s", "-u", "-m", "pytest", *arguments]
    # Under Wine 8, Python cannot start with a plain file as its output.
    printer = subprocess.Popen(["cat"], stdin=subprocess.PIPE)
    streams = {"stdin": subprocess.DEVNULL, "stdout": printer.stdin, "stderr": printer.stdin}
    try:
        return subprocess.call(command, env=WINE, cwd=ROOT, timeout=MOST_SECONDS, **streams)
    finally:
        subprocess.run(["wineserver", "--kill"], env=WINE)
        subprocess.run(["wineserver", "--wait"], env=WINE)
        printer.communicate()


def main(arguments):
    if not all(map(shutil.which, ("wine", COMPILER))):
        return __doc__
    if "--again" not in arguments or not PYTHON.exists():
        shutil.rmtree(FOLDER, ignore_errors=True)
        FOLDER.mkdir(parents=True)
        make_prefix()
        make_python()
    return run_pytest([argument for argument in arguments if argument != "--again"])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
