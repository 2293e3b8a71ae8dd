"""What a workbook holds that bears on its values: sheets, names, tables and number formats."""

from functools import cached_property

from openpyxl.styles.numbers import BUILTIN_FORMATS

from ...errors import FileError
from .package import Package, link_id
from .references import Address
from .sheets import Formula, Sheet, read_sheet, rich_text
from .tables import Table


class Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.sheets: dict[str, Sheet] = {}
        self.tables: dict[str, Table] = {}
        self.names: dict[tuple[str | None, str], str] = {}
        """Each defined name's formula, by its sheet (None for all) and its name in lower case."""
        with package.reading():
            self.part = package.main_part()
            if self.part.endswith(".bin"):
                raise FileError(f"{package.name} is in the .xlsb format. Save it as .xlsx.")
            self._read()
        self._spellings = {name.casefold(): name for name in self.sheets}

    def sheet_called(self, name: str) -> str | None:
        return self._spellings.get(name.casefold())

    def definition(self, name: str, sheet: str | None) -> str | None:
        key = name.casefold()
        return self.names.get((sheet, key), self.names.get((None, key)))

    @cached_property
    def formulas(self) -> dict[Address, Formula]:
        return {
            at: formula for sheet in self.sheets.values() for at, formula in sheet.formulas.items()
        }

    @cached_property
    def number_formats(self) -> list[str]:
        """The number format of each cell style."""
        with self.package.reading():
            for part in self.package.related(self.part, "/styles").values():
                root = self.package.xml(part)
                own = root.iterfind("{*}numFmts/{*}numFmt")
                codes = BUILTIN_FORMATS | {
                    int(code.get("numFmtId", "0")): code.get("formatCode", "") for code in own
                }
                styles = root.iterfind("{*}cellXfs/{*}xf")
                return [codes.get(int(style.get("numFmtId", "0")), "") for style in styles]
        return []

    def _read(self) -> None:
        package = self.package
        root = package.xml(self.part)
        settings = root.find("{*}workbookPr")
        self.dates_from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        strings = self._strings()
        worksheets = package.related(self.part, "/worksheet")
        listed = root.findall("{*}sheets/{*}sheet")
        for entry in listed:
            if part := worksheets.get(link_id(entry)):
                name = entry.get("name", "")
                self.sheets[name] = read_sheet(package, name, part, strings)
                for table_part in package.related(part, "/table").values():
                    table = Table.read(package.xml(table_part), name)
                    self.tables[table.name.casefold()] = table
        if not self.sheets:
            raise ValueError("it has no worksheet")
        for defined in root.iterfind("{*}definedNames/{*}definedName"):
            local = defined.get("localSheetId")
            scope = None if local is None else listed[int(local)].get("name")
            self.names[scope, defined.get("name", "").casefold()] = defined.text or "#REF!"

    def _strings(self) -> list[str]:
        strings = []
        for part in self.package.related(self.part, "/sharedStrings").values():
            for _, item in self.package.stream(part, "si"):
                strings.append(rich_text(item))
                item.clear()
        return strings
