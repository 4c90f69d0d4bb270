"""Runs Cloak as a user does, for the benchmarks."""
import csv
import dataclasses
import json
import os
import pathlib
import subprocess
import tempfile
import time
from typing import Any

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("CLOAK_PROGRAM", str(ROOT / "build/cloak"))
ENVIRONMENT = dict(os.environ, OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1",
                   OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")


@dataclasses.dataclass
class Run:
    seconds: float
    summary: dict[str, Any]
    history: list[dict[str, str]]
    sweep: list[dict[str, str]]
    design: str
    log: str
    figures: dict[str, str]

    def per_evaluation(self) -> float:
        """With its gradient and the optimizer's own work, after the first."""
        def gain(column: str) -> float:
            return float(self.history[-1][column]) - float(self.history[0][column])
        return gain("seconds") / gain("evaluations")


def last_line(*command: str) -> str:
    result = subprocess.run(command, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True, check=True)
    return "".join(result.stdout.splitlines()[-1:])


def rows_of(path: pathlib.Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def cloak(example: str, *settings: str, ranks: int = 1, program: str = PROGRAM) -> Run:
    with tempfile.TemporaryDirectory() as output:
        command = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
        command += [program, str(ROOT / f"parameters/{example}.prm"), "--output", output]
        for setting in settings:
            command += ["--set", setting]
        start = time.perf_counter()
        last_line(*command)
        seconds = time.perf_counter() - start
        files = pathlib.Path(output)
        design = files / "design.csv"
        return Run(seconds, json.loads((files / "summary.json").read_text()),
                   rows_of(files / "history.csv"), rows_of(files / "sweep.csv"),
                   design.read_text() if design.exists() else "", (files / "log.txt").read_text(),
                   {path.stem: path.read_text() for path in files.glob("*/*.svg")})


def geometry_picture(example: str) -> str:
    with tempfile.TemporaryDirectory() as output:
        picture = pathlib.Path(output) / "geometry.svg"
        last_line(PROGRAM, str(ROOT / f"parameters/{example}.prm"), "--output", output,
                  "--dry-run", "--picture", str(picture))
        return picture.read_text()


def resolution(host: float, cloak_cells: float) -> tuple[str, str, str]:
    """A box mesh with so many cells per wavelength."""
    return ("Discretization/Domain=box", f"Discretization/Cells per wavelength={host}",
            f"Discretization/Cloak cells per wavelength={cloak_cells}")
