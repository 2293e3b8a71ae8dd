"""xlrel.xlam: read back, linted, and run in a VBA interpreter through xlwings' real CallUDF."""

import re
import sys
from importlib import metadata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyopenvba.apps.excel import ExcelApplication
from pyvbaanalysis import analyze_office_file

from xlrel.cells.values import as_grid
from xlrel.functions import REGISTRY
from xlrel.hosts.excel import vba as generator
from xlrel.hosts.excel.addin import build_addin, read_stamp
from xlrel.hosts.excel.values import fitting_text
from xlrel.setup.excel import Excel, compute_in_excel

from .support import vba, windows
from .support.cases import R_1000

PYTHON = "C:\\Users\\Zoë O'Neil & 李 100%\\xlrel\\Scripts\\python.exe"
MATRIX = [[None, 0.0005, None], [0.1, None, 0.002], [None, None, None]]
VALUE, NUM, NOT_AVAILABLE, DIV_ZERO, REF = (("error", n) for n in (2015, 2036, 2042, 2007, 2023))
off_windows = pytest.mark.skipif(sys.platform == "win32", reason="pywin32 is the real one here")


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("excel") / "xlrel.xlam"
    path.write_bytes(build_addin(PYTHON if sys.platform != "win32" else None))
    return path


def run_wrappers(source):
    excel = vba.Excel(source, vba.Server())
    results = {}
    for name, function in REGISTRY.items():
        given = ("" if value is None else excel.cells(value) for value in function.example)
        results[name] = excel.evaluate(f"{name}({', '.join(given)})")
    model, blank = excel.cells(MATRIX), excel.cells(None)
    broken = excel.cells([MATRIX[0], ["=1/0", None, 0.002], MATRIX[2]])
    calls = {
        "omitted": f"MTTF({model}, , 2)",
        "blank cells": f"MTTF({model}, {blank}, {blank})",
        "blank time": f"MARKOV_R({model}, {blank})",
        "single cell": f"MARKOV_R({model}, {excel.cells(1000)})",
        "row with a gap": f"MARKOV_R({model}, {excel.cells([0, None])})",
        "column with a gap": f"MARKOV_R({model}, {excel.cells([[None], [0]])})",
        "constant array": f"MTTF({model}, Array(2#, 3#))",
        "nested": f"MTTF(MARKOV_Q({model}))",
        "error cell": f"MTTF({broken})",
        "two areas": f"MTTF(Union({model}, {broken}))",
        "infinite": f"MTTF({excel.cells([[None, 1, 3], [None] * 3, [None] * 3])}, 2)",
        "cause": "XLREL_ERRORS()",
    }
    return results | {label: excel.evaluate(call) for label, call in calls.items()}


@pytest.fixture(scope="module")
def seen(addin):
    return windows.in_own_process(run_wrappers, vba.modules(addin)["xlrel_functions"])


@off_windows
@pytest.mark.parametrize("name", sorted(set(REGISTRY) - {"XLREL_ERRORS"}))
def test_each_wrapper_gives_the_python_result(seen, name):
    function = REGISTRY[name]
    assert as_grid(seen[name]) == as_grid(function.call(*function.example))


@off_windows
@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("omitted", pytest.approx(100500, rel=1e-12)),
        ("blank cells", pytest.approx(102500, rel=1e-12)),
        ("blank time", VALUE),
        ("single cell", pytest.approx(R_1000, rel=1e-12)),
        ("row with a gap", [[1, NOT_AVAILABLE]]),
        ("column with a gap", [[NOT_AVAILABLE], [1]]),
        ("constant array", pytest.approx(2000, rel=1e-12)),
        ("nested", pytest.approx(102500, rel=1e-12)),
        ("error cell", DIV_ZERO),
        ("two areas", REF),
        ("infinite", NUM),
    ],
)
def test_kinds_of_argument(seen, label, expected):
    assert seen[label] == expected


@off_windows
def test_the_cause_of_a_refusal_is_one_step_away(seen):
    assert "fails with probability 0.25" in seen["cause"][0][0]


def test_a_python_that_cannot_start_gives_an_error_value_and_a_cause(addin):
    excel = vba.Excel(vba.modules(addin)["xlrel_functions"], server=None)
    assert excel.evaluate(f"MTTF({excel.cells(MATRIX)})") == VALUE
    assert "xlrel doctor. Could not load the DLL" in excel.evaluate("XLREL_ERRORS()")


def test_the_linter_finds_nothing_in_our_module_and_no_error_anywhere(addin):
    problems = analyze_office_file(str(addin))
    assert [p.message for p in problems.get("xlrel_functions", [])] == []
    errors = [
        p.message for found in problems.values() for p in found if p.severity.value == "error"
    ]
    assert errors == []
    lines = [line for code in vba.modules(addin).values() for line in code.splitlines()]
    assert max(map(len, lines)) < 1023


def test_the_function_wizard_gets_every_help_text(addin):
    source = vba.modules(addin)["xlrel_functions"]
    recorder = 'Sub Describe(n, h, a)\nDebug.Print n & h & Join(a, "")\nEnd Sub'
    excel = vba.Excel(re.sub(r"(?s)Private Sub Describe\(.*?End Sub", recorder, source), None)
    excel.app.interpreter.run("DescribeFunctions")
    assert excel.app.interpreter.console == [
        name + function.help + "".join(argument.help for argument in function.arguments)
        for name, function in REGISTRY.items()
    ]


@off_windows
def test_no_workbook_can_choose_the_interpreter_or_run_code(addin):
    sources = vba.modules(addin)
    everything = "\n".join(sources.values())
    for word in ("ActiveWorkbook", "RunPython", "prepare_sys_path", ".conf", "Environ"):
        assert word not in everything
    assert not re.search(r"(?m)^\s*(Public )?Declare ", everything)
    app = ExcelApplication()
    app.add_module(sources["xlwings"][sources["xlwings"].index("Private Function GetConfig") :])
    assert app.run("GetConfig", "INTERPRETER_WIN") == read_stamp(addin).python == PYTHON
    assert app.run("XLPyCommand").startswith(f'"{PYTHON}" -E -P -c "import xlwings;')


def test_xlwings_loader_is_unchanged(addin):
    template = metadata.distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")
    pattern = r"(?s)Private Sub XLPyLoadDLL.*?End Sub|Function XLPy\(\).*?End Function"
    ours, theirs = (re.findall(pattern, vba.modules(path)["xlwings"]) for path in (addin, template))
    assert len(ours) == 2
    assert ours == theirs


@given(st.text(st.characters(max_codepoint=0xD7FF), max_size=120))
def test_any_text_stays_text_in_vba(text):
    app = ExcelApplication()
    app.add_module(f"Function Probe()\nProbe = {generator.string(text)}\nEnd Function")
    assert app.run("Probe") == text


def test_long_text_fits_in_an_array():
    lines = fitting_text([["word " * 100], [1.0]])
    assert [len(line) for (line,) in lines[:-1]] == [254, 244]
    assert len(fitting_text([["x" * 300, 1.0]])[0][0]) == 255


@pytest.mark.skipif(not Excel().is_present(), reason="Excel for Windows is not installed")
def test_in_real_excel(addin):
    result, cause = compute_in_excel(addin)
    assert result == pytest.approx(102500, rel=1e-12), cause
