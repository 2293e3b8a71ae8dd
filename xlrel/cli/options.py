"""Arguments that several commands share. Paths are checked later, where the cause can be named."""

from pathlib import Path
from typing import Annotated

import typer

Book = Annotated[Path, typer.Argument(help="The .xlsx workbook.", readable=False)]
Output = Annotated[Path, typer.Option("--output", "-o", help="The file to write.", readable=False)]
