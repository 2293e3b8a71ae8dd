"""xlwings' real Windows layer, with stand-ins for pywin32 alone. Use it in a process of its own."""

import ctypes
import sys
import types
from unittest import mock

ARG_NOT_FOUND = types.SimpleNamespace(vt="VT_ERROR")
OMITTED = -2147352572
DIV_ZERO = -2146826281
_DLLS = ("oledll", "windll", "PyDLL")
_PYWIN32 = [
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui"),
    *("win32process", "win32timezone", "win32com", "win32com.client", "win32com.server"),
    *("win32com.server.dispatcher", "win32com.server.policy", "win32com.server.util"),
]


def com_server():
    """The object whose CallUDF method VBA calls."""
    import asyncio  # noqa: F401  These must see the real platform.
    import subprocess  # noqa: F401

    import openpyxl  # noqa: F401

    import xlrel.functions  # noqa: F401

    for name in _PYWIN32:
        sys.modules[name] = mock.MagicMock(name=name)
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], child, sys.modules[name])
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    sys.modules["pythoncom"].ArgNotFound = ARG_NOT_FOUND
    sys.modules["pywintypes"].com_error = type("com_error", (Exception,), {})
    sys.modules["pywintypes"].TimeType = type("TimeType", (), {})
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(sys.modules["win32com.client"], name, type(name, (), {}))
    for absent in ("matplotlib", "PIL", "pandas", "plotly", "polars"):
        sys.modules[absent] = None
    with (
        mock.patch.object(sys, "platform", "win32"),
        mock.patch.multiple(ctypes, create=True, **dict.fromkeys(_DLLS, mock.MagicMock())),
    ):
        import xlwings
        from xlwings import com_server

    xlwings.engines.active = xlwings.engines["excel"]
    return com_server.XLPython()


def in_own_process(function, *arguments):
    """The result of a module-level function, run where the stand-ins harm no other test."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()
