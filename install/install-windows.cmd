@echo off
setlocal
set "XLREL_PYTHON="
py -3 -c "" >nul 2>&1 && set "XLREL_PYTHON=py -3"
if not defined XLREL_PYTHON python -c "" >nul 2>&1 && set "XLREL_PYTHON=python"
if not defined XLREL_PYTHON goto nopython
if not exist "%~dp0bootstrap.py" goto zipped

%XLREL_PYTHON% "%~dp0bootstrap.py" %*
set "XLREL_STATUS=%errorlevel%"
pause
exit /b %XLREL_STATUS%

:nopython
echo Python was not found. Install Python 3.11 or later from https://www.python.org/downloads/
echo and then double-click this file again.
pause
exit /b 1

:zipped
echo Extract the whole download first, then double-click this file in the extracted folder.
pause
exit /b 1
