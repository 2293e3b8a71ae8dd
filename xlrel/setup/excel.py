"""Excel on Windows, which opens every add-in in the user's XLSTART folder."""

import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..disk import make_folder, remove_file, write_file
from ..errors import FileError
from ..functions.samples import STANDBY
from ..hosts.excel.addin import build_addin, read_stamp
from ..hosts.stamp import Stamp
from .findings import Finding, examine_stamp, reinstall

_REGISTERED = r"Excel.Application\CLSID"
_STANDBY_MTTF = 102500


class Excel:
    key = "excel"
    title = "Excel"

    def is_present(self) -> bool:
        if sys.platform == "win32":
            import winreg

            try:
                return bool(winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, _REGISTERED))
            except OSError:
                return False
        return False

    @property
    def addin(self) -> Path:
        if "APPDATA" not in os.environ:
            raise FileError(
                "The Excel add-in is for Windows. For Excel on Mac or the web, run: "
                "xlrel build lite -o main.py"
            )
        return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", "xlrel.xlam")

    def install(self) -> str:
        self._refuse_a_strangers_file()
        make_folder(self.addin.parent)
        write_file(self.addin, build_addin())
        return f"Installed {self.addin}. Restart Excel."

    def uninstall(self) -> str:
        if not self.addin.exists():
            return "The add-in was not installed."
        self._refuse_a_strangers_file()
        remove_file(self.addin)
        return f"Removed {self.addin}."

    def examine(self) -> Iterator[Finding]:
        if not self.addin.exists():
            yield Finding(
                f"The add-in is missing: {self.addin}",
                f"{reinstall(self.key)}. If it vanishes again, allow it in your antivirus program.",
            )
            return
        stamp = read_stamp(self.addin)
        if stamp is None:
            yield Finding(
                f"The add-in is damaged: {self.addin}", f"Delete it. {reinstall(self.key)}"
            )
            return
        findings = [*examine_stamp(stamp, self.key), *self._examine_xlwings(stamp)]
        yield from findings
        if self.is_present() and not any(finding.remedy for finding in findings):
            yield self._try_in_excel()

    def _refuse_a_strangers_file(self) -> None:
        if self.addin.exists() and read_stamp(self.addin) is None:
            raise FileError(
                f"{self.addin} is damaged, or was not made by xlrel. Delete or move it."
            )

    def _examine_xlwings(self, stamp: Stamp) -> Iterator[Finding]:
        installed = Stamp.current().xlwings
        python = Path(stamp.python)
        if stamp.xlwings != installed:
            yield Finding(
                f"The add-in was built for xlwings {stamp.xlwings}, and {installed} is installed.",
                reinstall(self.key),
            )
        elif python.is_file():
            for name in (f"xlwings{bits}-{installed}.dll" for bits in (32, 64)):
                if not any((folder / name).is_file() for folder in python.parents[:2]):
                    yield Finding(
                        f"{name} is missing from {python.parent} and the folder above it.",
                        f'Run: "{python}" -m pip install --force-reinstall --no-deps '
                        f"xlwings=={installed}",
                    )

    def _try_in_excel(self) -> Finding:
        remedy = (
            "In Excel, enable the add-in under File > Options > Add-ins > Disabled Items, and "
            "allow XLSTART as a trusted location in the Trust Center."
        )
        try:
            result, cause = compute_in_excel(self.addin)
        except Exception as error:
            return Finding(f"Excel could not be driven: {error}", remedy)
        if isinstance(result, float) and math.isclose(result, _STANDBY_MTTF, rel_tol=1e-12):
            return Finding(f"Excel computed a known MTTF correctly: {result:,.0f}")
        return Finding(f"Excel gave {result} for an MTTF of {_STANDBY_MTTF:,}. {cause}", remedy)


def compute_in_excel(addin: Path) -> tuple[Any, Any]:
    """Lecture 25's MTTF and the latest refusal, from a hidden Excel of its own."""
    import xlwings

    with xlwings.App(visible=False) as excel:
        # An Excel that a program starts does not open its start-up add-ins.
        excel.api.Workbooks.Open(str(addin))
        sheet = excel.books.add().sheets[0]
        sheet["A1"].value = STANDBY
        sheet["E1"].formula = "=MTTF(A1:C3)"
        sheet["F1"].formula = "=INDEX(XLREL_ERRORS(),1)"
        excel.calculate()
        result, cause = sheet["E1:F1"].options(err_to_str=True).value
    return result, cause
