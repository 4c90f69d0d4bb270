"""Runs the program."""
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

from .errors import InputError, RunError
from .results import Result
from .settings import FilePath, Settings, setting_texts

EXAMPLES = Path(__file__).parent / "share" / "parameters"
"""The folder of the examples' parameter files."""

_PROGRAM = Path(__file__).parent / "bin" / "cloak"
_BAD_INPUT, _INTERRUPTED = 2, 3


def _environment() -> dict[str, str]:
    """Returns Python's copy of the environment, which lacks what MPI has set in this process."""
    environment = dict(os.environ)
    # The program must not take itself for a rank of the job that this script is part of.
    if "PMIX_RANK" in environment or "PMI_RANK" in environment:
        return {name: value for name, value in environment.items()
                if name.startswith("OMPI_ALLOW_")
                or not name.startswith(("OMPI_", "PMIX_", "PMI_", "SLURM_STEP_"))}
    return environment


def _wait(process: "subprocess.Popen[bytes]") -> int:
    """Waits for the end. After Ctrl-C the program first saves its work; a second one ends it."""
    try:
        return process.wait()
    except BaseException:
        # mpirun hands this signal on to the ranks, while SIGINT would make it kill them.
        process.send_signal(signal.SIGUSR1)
        try:
            process.wait()
        except BaseException:
            os.killpg(process.pid, signal.SIGTERM)
            raise
        raise


def run(file: FilePath, settings: Settings = None, output: FilePath = "output", ranks: int = 1,
        restart: bool = False, verbose: bool = False,
        launcher: Optional[Sequence[str]] = None) -> Result:
    """Does the task of a parameter file, and returns its result.

    `settings` override the file, as in {"Waves/Angles": [0, 30]}. `restart` continues from what
    the `output` directory holds. `verbose` shows the log, which is always in log.txt. Several
    ranks are started with mpirun, unless `launcher` gives another command, such as ["srun"].

    The run's warnings become Python's. A run that reaches its Wall time returns the result so far,
    whose status is "interrupted".
    """
    if not isinstance(ranks, int) or ranks < 1:
        raise InputError(f"ranks = {ranks!r}: this must be a whole number from 1 on.")
    command = list(launcher or (["mpirun", "--oversubscribe"] if ranks > 1 else []))
    if command:
        command += ["-n", str(ranks)]
    # A full path can never be taken for an option.
    command += [str(_PROGRAM), os.path.abspath(file), "--output", os.path.abspath(output)]
    command += [f"--set={text}" for text in setting_texts(settings)]
    command += ["--restart"] if restart else []

    sys.stdout.flush()
    with tempfile.TemporaryFile() as errors:
        try:
            process = subprocess.Popen(
                command, env=_environment(), stdin=subprocess.DEVNULL, stderr=errors,
                stdout=None if verbose else subprocess.DEVNULL, start_new_session=True)
        except OSError as error:
            raise RunError(f"Cannot start {command[0]}: {error.strerror}.") from None
        status = _wait(process)
        errors.seek(0)
        said = errors.read().decode(errors="replace").strip()
    if status not in (0, _INTERRUPTED):
        messages = [line.removeprefix("Error: ") for line in said.splitlines()
                    if line.startswith("Error: ")]
        message = messages[0] if messages else said or f"The program ended with status {status}."
        raise (InputError if status == _BAD_INPUT else RunError)(message)
    result = Result(output)
    for warning in result.summary.get("warnings", []):
        warnings.warn(warning, stacklevel=2)
    return result
