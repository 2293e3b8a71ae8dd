#!/bin/sh
# Installs xlrel for the current user on macOS or Linux.
case $0 in */*) here=${0%/*} ;; *) here=. ;; esac
for python in python3 python3.14 python3.13 python3.12 python3.11 python; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        exec "$python" "$here/bootstrap.py" "$@"
    fi
done
echo "Python 3.11 or later was not found. Install it from https://www.python.org/downloads/" >&2
echo "or with your package manager, then run this script again." >&2
exit 1
