"""xlrel examples."""

from pathlib import Path
from typing import Annotated

import typer

from .output import say


def examples(
    folder: Annotated[Path, typer.Argument(help="The folder to write into.", readable=False)],
    force: Annotated[bool, typer.Option("--force", help="Replace files that differ.")] = False,
    answers: Annotated[
        bool, typer.Option("--answers", help="The lecturer's copy, with worked answers.")
    ] = False,
    standalone: Annotated[
        bool, typer.Option("--standalone", help="The lectures and the template, with no add-in.")
    ] = False,
) -> None:
    """Write the classroom workbooks."""
    from ..classroom import write_examples

    for path in write_examples(folder, force, answers, standalone):
        say(f"Wrote {path}")
