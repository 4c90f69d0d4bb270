"""Times Cloak beside the FEniCS baseline, and prints the ratios of doc/performance.md."""
import argparse
import functools
import json
import sys
import tempfile
import time
from typing import Callable, Iterator

from program import ROOT, cloak, last_line, resolution

ZGEMM = """import timeit, numpy
a = numpy.full((1500, 1500), 1 + 1j)
print(8 * 1500**3 / min(timeit.repeat(lambda: a @ a, number=1, repeat=3)))"""
# The baseline's design, and no work that its evaluation does not have.
SHORT = ("Design/Expression=0.1*sin(2*x)*cos(y)", "Optimizer/Early iterations=0",
         "Adaptivity/Estimate error=false")

NO_SEARCH = "Design/Expression=0"
UNVALIDATED = "Validation/Samples=0"

# What is compared, the two figures, and the target for their ratio.
Row = tuple[str, float, float, str]


@functools.cache
def baseline(vertices: int) -> dict[str, float]:
    script = ROOT / "tests/benchmarks/fenics_baseline.py"
    return dict(json.loads(last_line(sys.executable, str(script), "--vertices", str(vertices))))


def design() -> Iterator[Row]:
    one = cloak("robust")
    for name, run, target in (("robust.prm", one, "<= 0.5"),
                              ("robust.prm from 0", cloak("robust", NO_SEARCH), "<= 0.25")):
        yield f"{name} / baseline at 172000, s", run.seconds, baseline(172000)["seconds"], target
    yield "robust.prm, 1 rank / 2 ranks, s", one.seconds, cloak("robust", ranks=2).seconds, ">= 1.3"


def solid_parts() -> Iterator[Row]:
    yield ("solid-parts.prm / baseline at 172000, s", cloak("solid-parts", UNVALIDATED).seconds,
           baseline(172000)["seconds"], "<= 5")


def evaluation() -> Iterator[Row]:
    linear = cloak("robust", *SHORT, "Discretization/Degree=1", *resolution(13.2, 13.2))
    reference = baseline(43000)
    yield ("state unknowns, degree 1 / baseline at 43000", linear.summary["unknowns"]["state"],
           reference["state_unknowns"], ">= 1")
    yield ("evaluation, baseline / degree 1, s", reference["seconds"], linear.per_evaluation(),
           ">= 25")
    standard = cloak("robust", *SHORT)
    yield ("whole run / zgemm, Gflop/s", standard.summary["operations"] / standard.seconds / 1e9,
           float(last_line(sys.executable, "-c", ZGEMM)) / 1e9, "")


def validation() -> Iterator[Row]:
    one, two = (cloak("robust", NO_SEARCH, "Validation/Samples=1000", ranks=n)
                .summary["seconds"]["validation"] for n in (1, 2))
    yield "1000 samples / baseline at 43000, s", one, baseline(43000)["seconds"], "< 1"
    yield "1000 samples, 1 rank / 2 ranks, s", one, two, ">= 1.7"


def waves() -> Iterator[Row]:
    one, two = (cloak("four-by-four", NO_SEARCH, ranks=n).seconds for n in (1, 2))
    yield "four-by-four.prm, 1 rank / 2 ranks, s", one, two, ">= 1.7"


def size() -> Iterator[Row]:
    small = cloak("robust", *SHORT, "Optimizer/Iterations=6")
    large = cloak("robust", *SHORT, "Optimizer/Iterations=6", *resolution(19.5, 26))
    yield ("state unknowns, large / default", large.summary["unknowns"]["state"],
           small.summary["unknowns"]["state"], ">= 10")
    yield "evaluation, large / default, s", large.per_evaluation(), small.per_evaluation(), "<= 20"
    yield ("memory, large / default, MB", large.summary["peak_memory_mb"],
           small.summary["peak_memory_mb"], "<= 13")


def kernels() -> Iterator[Row]:
    last_line(str(ROOT / "run"), "tests", "--show-only")
    last_line("cmake", "--build", str(ROOT / "build"), "--target", "kernel_benchmark")
    for name, seconds in json.loads(last_line(str(ROOT / "build/tests/kernel_benchmark"))).items():
        yield f"{name}, Eigen / ours, s", seconds[0], seconds[1], ">= 1.2"


def build() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as directory:
        start = time.perf_counter()
        last_line("cmake", "-S", str(ROOT), "-B", directory, "-G", "Ninja", "-DCLOAK_NATIVE=ON",
                  "-DCMAKE_CXX_COMPILER_LAUNCHER=")
        last_line("cmake", "--build", directory, "--parallel", "2")
        yield "clean build on 2 cores / 4 minutes, s", time.perf_counter() - start, 240, "<= 1"


def main() -> None:
    parts: dict[str, Callable[[], Iterator[Row]]] = {
        part.__name__: part for part
        in (design, solid_parts, evaluation, validation, waves, size, kernels, build)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    chosen = parser.parse_args().only
    print(f"{'':46}{'first':>10}{'second':>10}{'ratio':>8}  target")
    for name in chosen:
        for label, first, second, target in parts[name]():
            print(f"{label:46}{first:10.6g}{second:10.6g}{first / second:8.3g}  {target}",
                  flush=True)


if __name__ == "__main__":
    main()
