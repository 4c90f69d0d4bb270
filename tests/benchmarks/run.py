"""Times Cloak beside its peers, such as FEniCS and MUMPS: the ratios of doc/performance.md."""
import argparse
import functools
import json
import math
import statistics
import sys
import tempfile
from typing import Any, Callable, Iterator

from program import ROOT, Run, cloak, last_line, resolution

ZGEMM = """import timeit, numpy
a = numpy.full((1500, 1500), 1 + 1j)
print(8 * 1500**3 / min(timeit.repeat(lambda: a @ a, number=1, repeat=3)))"""
# The baseline's design, and no work that its evaluation does not have.
SHORT = ("Design/Expression=0.1*sin(2*x)*cos(y)", "Optimizer/Early iterations=0",
         "Adaptivity/Estimate error=false", "Optimizer/Iterations=6")
NO_SEARCH = "Design/Expression=0"
FINE_BOX = (NO_SEARCH, "Discretization/Domain=box", *resolution(16, 24), "Optimizer/Iterations=4",
            "Adaptivity/Estimate error=false")
AXIAL = ("Dimension=3", "Geometry/Symmetry=axial")

# What is compared, and the two figures.
Row = tuple[str, float, float]
repeats = 3


def in_turn(*jobs: Callable[[], Run]) -> list[Run]:
    """The run of each job that took its median time. Taking turns evens out the machine's moods."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [sorted((runs[j] for runs in rounds), key=lambda run: run.seconds)[repeats // 2]
            for j in range(len(jobs))]


def job(example: str, *settings: str, **options: Any) -> Callable[[], Run]:
    return functools.partial(cloak, example, *settings, **options)


@functools.cache
def baseline(vertices: int) -> dict[str, float]:
    script = ROOT / "tests/benchmarks/fenics_baseline.py"
    runs = [json.loads(last_line(sys.executable, str(script), "--vertices", str(vertices)))
            for _ in range(repeats)]
    return dict(runs[0], seconds=statistics.median(run["seconds"] for run in runs))


def design() -> Iterator[Row]:
    one, mumps = in_turn(job("robust"), job("robust", "Solver/Method=MUMPS"))
    yield "robust.prm / baseline at 172000, s", one.seconds, baseline(172000)["seconds"]
    yield "robust.prm, MUMPS / our fronts, s", mumps.seconds, one.seconds


def full_3d() -> Iterator[Row]:
    peers, runs = [], []
    for _ in range(repeats):
        script = ROOT / "tests/benchmarks/fenicsx_3d.py"
        peers.append(json.loads(last_line(sys.executable, str(script))))
        runs.append(cloak("robust", "Dimension=3", "Task=evaluate", "Design/Expression=0.1"))
    yield ("3D evaluation / FEniCSx, s", statistics.median(run.seconds for run in runs),
           statistics.median(peer["seconds"] for peer in peers))
    yield "  their memory, MB", runs[0].summary["peak_memory_mb"], peers[0]["memory_mb"]
    ours, theirs = (100 * abs(found["cross_section"] / peers[0]["exact_cross_section"] - 1)
                    for found in (runs[0].summary["waves"][0], peers[0]))
    yield "  their errors of the cross-section, %", ours, theirs


def sweep() -> Iterator[Row]:
    """200 frequencies for the standard problem's design, with all else that such a run does."""
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        print(cloak("robust", "Discretization/Domain=box").design, end="", file=file, flush=True)
        problem = ("Task=evaluate", f"Design/File={file.name}",
                   "Sweep/Frequencies=0.8:0.002:1.1981")
        interpolated, solved = in_turn(job("robust", *problem),
                                       job("robust", *problem, "Sweep/Tolerance=0"))
    yield "200 frequencies, solved / interpolated, s", solved.seconds, interpolated.seconds
    for name in ("cross_section", "bare_cross_section"):
        yield f"  their least alike {name}", *max(
            ((float(a[name]), float(b[name]))
             for a, b in zip(solved.sweep, interpolated.sweep, strict=True)),
            key=lambda pair: abs(math.log(pair[0] / pair[1])))


def solid_parts() -> Iterator[Row]:
    run, = in_turn(job("solid-parts", "Validation/Samples=0"))
    yield "solid-parts.prm / baseline at 172000, s", run.seconds, baseline(172000)["seconds"]


def axial() -> Iterator[Row]:
    nominal = "Objective/Approximation=deterministic"
    runs = in_turn(job("sphere", nominal), job("sphere", nominal, *AXIAL))
    yield "sphere.prm, deterministic, 3D / axial, s", runs[0].seconds, runs[1].seconds
    gains = [10 * math.log10(wave["bare_Q"] / wave["Q"])
             for wave in (run.summary["waves"][0] for run in runs)]
    yield "  their reductions, dB", gains[0], gains[1]


def evaluation() -> Iterator[Row]:
    linear, standard = in_turn(
        job("robust", *SHORT, "Discretization/Degree=1", *resolution(13.2, 13.2)),
        job("robust", *SHORT, "Optimizer/Iterations=40"))
    reference = baseline(43000)
    yield ("state unknowns, degree 1 / baseline at 43000", linear.summary["unknowns"]["state"],
           reference["state_unknowns"])
    yield "baseline / our first, with all set-up, s", reference["seconds"], float(
        linear.history[0]["seconds"])
    yield "baseline / our later evaluations, s", reference["seconds"], linear.per_evaluation()
    yield ("whole run / zgemm, Gflop/s", standard.summary["operations"] / standard.seconds / 1e9,
           float(last_line(sys.executable, "-c", ZGEMM)) / 1e9)


def one_and_two(label: str, example: str, *settings: str) -> Iterator[Row]:
    one, two = in_turn(*(job(example, *settings, ranks=n) for n in (1, 2)))
    yield f"{label}, 1 rank / 2 ranks, s", one.seconds, two.seconds
    yield ("  memory of a rank, 2 / 1, MB", two.summary["peak_memory_mb"],
           one.summary["peak_memory_mb"])


def two_ranks() -> Iterator[Row]:
    yield from one_and_two("robust.prm", "robust")
    yield from one_and_two("a fine box", "robust", *FINE_BOX)
    for frequencies in ("0.9, 1, 1.1", "0.8, 0.9, 1, 1.1, 1.2"):
        yield from one_and_two(f"{frequencies.count(',') + 1} frequencies", "robust", NO_SEARCH,
                               "Objective/Approximation=deterministic",
                               f"Waves/Frequencies={frequencies}")


def two_ranks_3d() -> Iterator[Row]:
    yield from one_and_two("3D evaluation", "robust", "Dimension=3", "Task=evaluate",
                           "Design/Expression=0.1")


def two_ranks_others() -> Iterator[Row]:
    yield from one_and_two("1000 samples", "robust", "Task=evaluate", "Design/Expression=0.1",
                           "Validation/Samples=1000")
    yield from one_and_two("robust.prm about an axis", "robust", *AXIAL)
    yield from one_and_two("solid-parts.prm, 20 steps", "solid-parts", "Optimizer/Starts=1",
                           "Optimizer/Iterations=20", "Validation/Samples=20")


def counts() -> Iterator[Row]:
    """Counts need no core for each rank, so they reach beyond this machine."""
    refined = (NO_SEARCH, "Optimizer/Iterations=10", "Adaptivity/Cycles=2")
    for label, settings in (("a fine box", FINE_BOX), ("two cycles", refined)):
        alone = cloak("robust", *settings).summary
        for n in (2, 4, 6, 8, 16):
            summary = cloak("robust", *settings, f"Solver/Ranks per group={n}", ranks=n).summary
            most = {name: max(rank[name] for rank in summary["by_rank"])
                    for name in summary["by_rank"][0]}
            yield (f"{label}, Gflop of {n} ranks / of one", summary["operations"] / 1e9,
                   alone["operations"] / 1e9)
            yield ("  the busiest rank's / the mean", most["operations"] / 1e9,
                   summary["operations"] / n / 1e9)
            yield "  its kB sent / messages", most["bytes_sent"] / 1e3, most["messages"]
            yield "  its MB / one rank's", most["peak_memory_mb"], alone["peak_memory_mb"]


def shortcuts() -> Iterator[Row]:
    samples = ("Task=evaluate", "Objective/Approximation=sample average", SHORT[0])
    factorized, iterated = in_turn(job("robust", *samples, "Solver/Sample iterations=0"),
                                   job("robust", *samples))
    yield "100 samples, factorized / iterated, s", factorized.seconds, iterated.seconds
    cycled, fine = in_turn(
        job("robust", NO_SEARCH, *resolution(4, 8), "Adaptivity/Cycles=1",
            "Adaptivity/Strategy=uniform"), job("robust", NO_SEARCH, *resolution(8, 16)))
    goal = fine.summary["objective"]
    yield "to the fine mesh's J, with a cycle / without, s", min(
        (float(row["seconds"]) for row in cycled.history
         if row["cycle"] == "1" and float(row["objective"]) <= goal), default=math.inf), float(
             fine.history[-1]["seconds"])


def size() -> Iterator[Row]:
    for name, example, settings in (("sound speed", "robust", ()), ("table", "rod-lattice", ()),
                                    ("axial", "robust", AXIAL)):
        small, large = in_turn(*(job(example, *SHORT, *settings, *resolution(*cells))
                                 for cells in ((6, 8), (19.4, 25.9))))
        yield (f"{name}: state unknowns, large / default", large.summary["unknowns"]["state"],
               small.summary["unknowns"]["state"])
        yield "  an evaluation, s", large.per_evaluation(), small.per_evaluation()
        yield "  the whole run, s", large.seconds, small.seconds
        yield "  memory, MB", large.summary["peak_memory_mb"], small.summary["peak_memory_mb"]


def compiled(target: str) -> Any:
    """What a benchmark in C++ prints."""
    last_line(str(ROOT / "run"), "tests", "--show-only")
    last_line("cmake", "--build", str(ROOT / "build"), "--target", target)
    return json.loads(last_line(str(ROOT / "build/tests" / target)))


def kernels() -> Iterator[Row]:
    for name, seconds in compiled("kernel_benchmark").items():
        yield f"{name}, Eigen / ours, s", seconds[0], seconds[1]


def operator() -> Iterator[Row]:
    times = compiled("operator_benchmark")
    yield ("MatrixFree / our operator, ms", 1e3 * times["matrix_free_seconds"],
           1e3 * times["seconds"])
    yield "our operator / the peak, Gflop/s", times["rate"] / 1e9, times["peak_rate"] / 1e9


def iterative() -> Iterator[Row]:
    """The bare ball and one design, each solved for all the waves."""
    problem = ("Dimension=3", "Task=evaluate", "Design/Expression=0.1*sin(2*x)*cos(y)",
               "Objective/Approximation=deterministic", "Adaptivity/Estimate error=false",
               "Solver/Tolerance=1e-6")
    for n in (1, 100):
        angles = "Waves/Angles=" + ",".join(str(3 * i) for i in range(n))
        runs = in_turn(*(job("robust", *problem, angles, f"Solver/Method={method}")
                         for method in ("block iterative", "direct")))
        seconds = [sum(run.summary["phase_seconds"][phase]
                       for phase in ("assembly", "factorization", "solves")) for run in runs]
        yield f"3D, {n} right-hand sides, iterative / direct, s", seconds[0], seconds[1]
        yield "  memory, MB", runs[0].summary["peak_memory_mb"], runs[1].summary["peak_memory_mb"]


def high_frequency() -> Iterator[Row]:
    run = cloak("robust", "Dimension=3", "Task=evaluate", "Design/Expression=0.1",
                "Objective/Approximation=deterministic", "Waves/Frequencies=2",
                "Adaptivity/Estimate error=false", "Solver/Method=block iterative", ranks=2)
    yield "3D at frequency 2, s / steps", run.seconds, run.summary["most_krylov_steps"]
    yield "  unknowns / MB of a rank", run.summary["unknowns"]["state"], run.summary[
        "peak_memory_mb"]


def main() -> None:
    global repeats
    parts: dict[str, Callable[[], Iterator[Row]]] = {
        part.__name__: part for part in (design, sweep, solid_parts, axial, evaluation, full_3d,
                                         two_ranks, two_ranks_3d, two_ranks_others, counts,
                                         iterative, high_frequency, operator, shortcuts, size,
                                         kernels)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--repeats", type=int, default=repeats, help="each time is their median")
    options = parser.parse_args()
    repeats = options.repeats
    print(f"{'':46}{'first':>12}{'second':>12}{'ratio':>8}")
    for name in options.only:
        for label, first, second in parts[name]():
            print(f"{label:46}{first:12.6g}{second:12.6g}{first / second:8.3g}", flush=True)


if __name__ == "__main__":
    main()
