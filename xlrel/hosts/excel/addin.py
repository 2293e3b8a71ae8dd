"""Writes xlrel.xlam from the installed xlwings' template, with no Excel at hand."""

import ctypes
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from pyopenvba import ExcelFile

from ...errors import FileError
from ..stamp import Stamp
from . import vba

FUNCTIONS_MODULE, TRANSPORT_MODULE = "xlrel_functions", "xlwings"
_UNUSED_MODULES = ("Module1", "Dictionary")


def build_addin(python: str | None = None) -> bytes:
    stamp = Stamp.current(python)
    template = metadata.distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")
    with ExcelFile(Path(str(template))) as book, tempfile.TemporaryDirectory() as folder:
        transport = vba.transport_module(book.get_module(TRANSPORT_MODULE), _ansi(stamp.python))
        book.set_module(TRANSPORT_MODULE, transport.replace("\n", "\r\n"))
        project = book.vba_project()
        project.add_module(FUNCTIONS_MODULE, vba.functions_module(stamp).replace("\n", "\r\n"))
        for module in _UNUSED_MODULES:
            project.delete_module(module)
        draft = Path(folder) / "xlrel.xlam"
        book.save(draft)
        return draft.read_bytes()


def read_stamp(addin: Path) -> Stamp | None:
    """None for a file that is not an xlrel add-in, or is damaged."""
    try:
        with ExcelFile(addin) as book:
            return Stamp.found_in(book.get_module(FUNCTIONS_MODULE))
    except Exception:
        return None


def _ansi(python: str) -> str:
    """xlwings' DLL takes the path in the system's code page, and expands $(…) within it."""
    if sys.platform == "win32" and not _fits_code_page(python):
        short = ctypes.create_unicode_buffer(32768)
        ctypes.windll.kernel32.GetShortPathNameW(str(Path(python).parent), short, len(short))
        python = str(Path(short.value or Path(python).parent) / Path(python).name)
    if "$(" in python or (sys.platform == "win32" and not _fits_code_page(python)):
        raise FileError(
            f"xlwings cannot start Python from {python}. Install xlrel in a folder with a plain "
            "name: set XLREL_HOME to one, such as C:\\xlrel, and run the installer again."
        )
    return python


def _fits_code_page(text: str) -> bool:
    return text.encode("mbcs", "replace").decode("mbcs") == text
