"""xlrel examples."""

from pathlib import Path
from typing import Annotated

import typer

from .output import say


def examples(
    folder: Annotated[Path, typer.Argument(help="The folder to write into.", readable=False)],
    force: Annotated[bool, typer.Option("--force", help="Replace files that differ.")] = False,
) -> None:
    """Write the classroom workbooks."""
    from ..classroom import write_examples

    for path in write_examples(folder, force):
        say(f"Wrote {path}")
