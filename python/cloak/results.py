"""Reads the output directory of a run, from any release."""
import csv
import json
import re
from pathlib import Path
from typing import Any, Optional

import numpy
from numpy.typing import NDArray

from .errors import InputError
from .settings import FilePath

Table = dict[str, NDArray[Any]]
"""The columns of a CSV file by name. A blank cell among numbers is NaN."""

_TEXT_COLUMNS = {"receiver", "description", "source", "plane"}
_COUNT_COLUMNS = {"sample", "wave", "iteration", "part", "loop", "start", "cycle", "stage"}


def _column(name: str, cells: list[str]) -> NDArray[Any]:
    if name in _TEXT_COLUMNS:
        # The program writes an apostrophe before a name that a spreadsheet would take as a formula.
        return numpy.array([re.sub(r"^'(?= *[-=+@])", "", cell) for cell in cells], dtype=str)
    numbers = numpy.array([cell or "nan" for cell in cells], dtype=float)
    return numbers.astype(int) if name in _COUNT_COLUMNS else numbers


def _read_table(path: Path) -> Table:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            header, *rows = (row for row in csv.reader(file)
                             if row and not (len(row) == 1 and row[0].startswith("#")))
        if any(len(row) != len(header) for row in rows):
            raise ValueError("a row has not as many cells as the header")
        return {name: _column(name, [row[j] for row in rows]) for j, name in enumerate(header)}
    except (OSError, ValueError, csv.Error) as error:
        raise InputError(f"{path}: this is not the table that Cloak wrote: {error}.") from None


class Result:
    """The output of one run. A table is None if the run did not write it.

    The manual's page on output describes the summary's fields and the tables' columns.
    """

    def __init__(self, directory: FilePath) -> None:
        self.directory = Path(directory).absolute()
        path = self.directory / "summary.json"
        try:
            self.summary: dict[str, Any] = json.loads(path.read_bytes())
        except (OSError, ValueError) as error:
            raise InputError(f"{path}: there is no result of Cloak's here: {error}.") from None
        if not isinstance(self.summary, dict) or "waves" not in self.summary:
            raise InputError(f"{path}: this is not a summary that Cloak wrote.")
        # A later run into the same directory must not change this result.
        self._tables = {name: _read_table(path) for name in (
            "design", "parts", "history", "samples", "gradient", "sweep", "receivers", "band",
            "budget") if (path := self.directory / f"{name}.csv").exists()}

    def __repr__(self) -> str:
        return f"<cloak.Result in {str(self.directory)!r}: {self.summary.get('status')}>"

    def table(self, name: str) -> Optional[Table]:
        """Returns any table by its file's name without .csv, such as "farfield"."""
        path = self.directory / f"{name}.csv"
        return self._tables.get(name) or (_read_table(path) if path.exists() else None)

    @property
    def design(self) -> Optional[Table]:
        """The material in each cell of the cloak."""
        return self._tables.get("design")

    @property
    def parts(self) -> Optional[Table]:
        """The corners of solid parts."""
        return self._tables.get("parts")

    @property
    def history(self) -> Optional[Table]:
        """The optimizer's iterations."""
        return self._tables.get("history")

    @property
    def samples(self) -> Optional[Table]:
        """Q and its two expansions, for each sample and wave of a validation."""
        return self._tables.get("samples")

    @property
    def gradient(self) -> Optional[Table]:
        """The objective's gradient, with Objective/Write gradient."""
        return self._tables.get("gradient")

    @property
    def sweep(self) -> Optional[Table]:
        """The results at a sweep's frequencies and angles."""
        return self._tables.get("sweep")

    @property
    def receivers(self) -> Optional[Table]:
        """The pressure and the levels at each receiver."""
        return self._tables.get("receivers")

    @property
    def band(self) -> Optional[Table]:
        """The results at the frequencies of a band that the optimizer did not see."""
        return self._tables.get("band")

    @property
    def budget(self) -> Optional[Table]:
        """What each source of error adds to the mean of Q."""
        return self._tables.get("budget")


def load(directory: FilePath) -> Result:
    """Returns the result in an output directory."""
    return Result(directory)
