"""Runs the examples again, and checks the results that the README and the manual quote."""
import argparse
import dataclasses
import functools
import math
import re
import sys
import tempfile
from typing import Any, Callable, Iterator, Optional

import pictures
import program
from program import ROOT, Run, resolution

NUMBER = re.compile(r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")
DETERMINISTIC = "Objective/Approximation=deterministic"
VALIDATED = "Validation/Samples=1000"
RESULTS = "doc/results.md"
REFINEMENT = "doc/refinement.md"
CLUSTERS = "doc/clusters.md"
PUBLISHED = "doc/published.md"
COATED_DISK = (DETERMINISTIC, "Design/Expression=0.1", "Task=refinement study")
COATED_DISK_Q = 66.773699


@dataclasses.dataclass
class Figure:
    """A measured value, and the factor by which another machine's may differ."""
    value: float
    factor: float = 1.06


def rough(value: float) -> Figure:
    """What an optimization nearly cancels, or few samples give, depends on rounding."""
    return Figure(value, 2.5)


# The page, the words after which the numbers stand, and a figure for each; None passes one over.
Claim = tuple[str, str, list[Optional[Figure]]]
ranks = 1
updates = False


@functools.cache
def cloak(example: str, *settings: str) -> Run:
    run = program.cloak(example, *settings, ranks=ranks)
    print(f"     {run.seconds:.0f} s, {run.summary['peak_memory_mb']:.0f} MB:", example, *settings)
    if updates and settings in ((), (VALIDATED,)):
        pictures.draw(example, run)
    return run


def total(run: Run, field: str) -> float:
    return math.fsum(wave[field] for wave in run.summary["waves"])


def gain(run: Run, field: str = "Q") -> Figure:
    decibels = 10 * math.log10(total(run, "bare_Q") / total(run, field))
    return Figure(decibels, 1.1 if decibels < 35 else 1.25)


def samples(run: Run) -> Any:
    return run.summary["waves"][0]["validation"]


def sampled_gain(run: Run) -> Figure:
    mean = samples(run)["control_variate"]["mean"]
    return Figure(10 * math.log10(total(run, "bare_Q") / mean), 1.1)


def validated_mean(run: Run) -> list[Optional[Figure]]:
    moments = samples(run)["control_variate"]
    return [Figure(moments["mean"]), rough(moments["mean_error"])]


def leading(run: Run, factor: float) -> list[Optional[Figure]]:
    return [Figure(abs(samples(run)["eigenvalues"][n - 1]), factor) for n in (1, 10, 50)]


def quoted(page: str, run: Run, words: str, *factors: float) -> Claim:
    """The numbers that follow these words on the page are those that follow them in the log."""
    printed = NUMBER.findall(run.log[run.log.index(words) + len(words):])
    return page, words, [Figure(float(x), factor) for x, factor in zip(printed, factors)]


def one_wave() -> Iterator[Claim]:
    robust = cloak("robust", VALIDATED)
    yield quoted("doc/hide.md", robust, "Built exactly", 1.1)
    yield quoted("doc/hide.md", robust, "Built with its random errors", 1.06)
    yield RESULTS, "whose bare disk has", [Figure(total(robust, "bare_Q"), 1.001)]
    plain, sampled = cloak("deterministic"), cloak("sample-average")
    for name, run in (("deterministic", plain), ("sample-average", sampled), ("robust", robust)):
        predicted = [] if run is plain else [Figure(total(run, "mean"))]
        yield RESULTS, f"| `{name}.prm` |", [
            rough(total(run, "Q")), *predicted, *validated_mean(run),
            Figure(samples(run)["control_variate"]["variance"], 1.15)]
    noisy = cloak("robust", VALIDATED, "Task=evaluate", "Design/Random deviation=0.01")
    for name, run in (("random", noisy), ("deterministic", plain), ("sample average", sampled),
                      ("quadratic", robust)):
        variances = samples(run)["variances_per_sample"]["Q"]
        yield PUBLISHED, f"| {name} |", [
            *(figure for less in ("plain", "linear", "quadratic")
              for figure in (rough(variances[less]), None)), *leading(run, 1.4)]
    yield PUBLISHED, "squared standard error", [rough(samples(robust)["control_variate"]["gain"])]
    yield PUBLISHED, "`published-newton.prm` uses", [gain(cloak("published-newton"))]


def long_run() -> Iterator[Claim]:
    run = cloak("robust-long")
    yield RESULTS, "| `robust-long.prm` |", [
        rough(total(run, "Q")), Figure(total(run, "mean"), 1.1), *validated_mean(run),
        Figure(samples(run)["control_variate"]["variance"], 1.3)]


def tail() -> Iterator[Claim]:
    yield RESULTS, "the mean of the worst 5% is", [
        Figure(samples(cloak("robust", "Validation/Samples=2000", *settings))["cvar"])
        for settings in ((), ("Objective/Risk=CVaR",), (DETERMINISTIC,))]


def many_waves() -> Iterator[Claim]:
    for name in ("four-directions", "four-frequencies", "four-by-four"):
        run = cloak(name)
        yield RESULTS, f"| `{name}.prm` |", [
            gain(run), Figure(total(run, "mean"), 1.1), Figure(total(run, "variance"), 1.2),
            gain(cloak(name, DETERMINISTIC, "Optimizer/Iterations=100"))]


def shapes() -> Iterator[Claim]:
    bare = cloak("aircraft", "Task=evaluate", "Design/Expression=0", "Adaptivity/Cycles=0")
    yield RESULTS, "the bare body of `aircraft.prm` is", [
        Figure(total(bare, "cross_section"), 1.001)]
    yield RESULTS, "| `aircraft.prm` |", [
        gain(cloak("aircraft")), gain(cloak("aircraft", "Design/Expression=0"))]
    for name in ("own-mesh", "sphere"):
        yield RESULTS, f"| `{name}.prm` |", [gain(cloak(name)), gain(cloak(name), "mean")]
    yield RESULTS, "| `spheroid.prm` |", [
        Figure(total(cloak("spheroid"), "target_strength_db"), 1.001)]
    cycles = cloak("refinement").summary["cycles"]
    yield REFINEMENT, "Here it falls from", [rough(cycles[i]["estimated_error"]) for i in (0, -1)]


def full_3d() -> Iterator[Claim]:
    run = cloak("robust-3d")
    yield "README.md", "(doc/clusters.md) |", [sampled_gain(run)]
    yield RESULTS, "| `robust-3d.prm` |", [gain(run), sampled_gain(run), gain(run, "mean")]


def materials() -> Iterator[Claim]:
    run = cloak("two-materials")
    yield RESULTS, "| `two-materials.prm` |", [
        gain(run), *validated_mean(run), gain(run, "drawing_Q")]
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as design:
        print(cloak("rod-lattice").design, end="", file=design, flush=True)
        finer = cloak("rod-lattice", "Task=evaluate", f"Design/File={design.name}",
                      "Discretization/Degree=4")
    for name, run in (("rod-lattice", finer), ("carpet", cloak("carpet"))):
        yield RESULTS, f"| `{name}.prm` |", [gain(run), gain(run, "mean")]
    yield RESULTS, "make the run's own", [gain(cloak("rod-lattice"))]
    lens = cloak("lens")
    yield RESULTS, "| `lens.prm` |", [Figure(total(lens, "Q") / total(lens, "bare_Q"), 1.1)]
    filtered = cloak("robust", "Design/Minimum feature size=0.25")
    yield RESULTS, "feature size=0.25`", [Figure(total(filtered, "mean"))]


def parts_in(run: Run) -> Figure:
    return Figure(run.summary["parts"]["count"], 1.3)


def solid_parts() -> Iterator[Claim]:
    robust, rings = cloak("solid-parts"), cloak("rings")
    yield "README.md", "as above |", [gain(robust), sampled_gain(robust)]
    for name, run in (("solid-parts", robust), ("rings", rings)):
        yield RESULTS, f"| `{name}.prm` |", [
            parts_in(run), gain(run), sampled_gain(run), gain(run, "mean")]
    yield RESULTS, "the sphere's cross-section by", [Figure(
        10 * math.log10(total(rings, "bare_cross_section") / total(rings, "cross_section")), 1.25)]
    run = cloak("solid-parts", DETERMINISTIC, "Validation/Samples=50")
    yield RESULTS, "if the error is ignored |", [parts_in(run), gain(run), sampled_gain(run)]
    run = cloak("solid-parts-band")
    yield RESULTS, "over its band |", [parts_in(run), Figure(run.summary["band"]["gain_db"], 1.2)]


def regions() -> Iterator[Claim]:
    yield RESULTS, "| `flat-lens.prm` |", [Figure(-gain(cloak("flat-lens")).value, 1.1)]
    yield RESULTS, "and 38 kHz is", [Figure(total(cloak("fish"), "target_strength_db"), 1.001)]


def barrier() -> Iterator[Claim]:
    page, run = "doc/barrier.md", cloak("barrier")
    yield "README.md", "(doc/barrier.md) |", [Figure(run.summary["band"]["gain_db"], 1.2)]
    yield quoted(page, run, "at the receivers by", 1.2)
    yield quoted(page, run, "The least gain is", 1.2, 1.3)
    yield quoted(page, run, "the mean level over the band is", 1.1, 1.01, 1.01, 1.1)
    floating = cloak("barrier", "Design/Connected=false")
    yield page, "the gain rises to", [Figure(floating.summary["band"]["gain_db"], 1.2)]


def elastic() -> Iterator[Claim]:
    page, run = "doc/echo.md", cloak("shell-coating")
    yield quoted(page, cloak("calibration-sphere"), "the target strength is", 1.001)
    yield quoted(page, run, "Hz the coating lowers the power of the echo by", 1.2)
    yield (claim := quoted(page, run, "Built with its random errors", 1.1))
    yield "README.md", "(doc/echo.md) |", claim[2]
    uniform = max(
        cloak("shell-coating", "Task=evaluate", DETERMINISTIC, "Validation/Samples=0",
              "Adaptivity/Estimate error=false",
              f"Design/Expression={tau / 10}").summary["band"]["gain_db"] for tau in range(-5, 6))
    yield page, "The best uniform coating gains", [Figure(uniform)]


def tutorial() -> Iterator[Claim]:
    page, run = "doc/tutorial.md", cloak("post-bench")
    yield "README.md", "(doc/tutorial.md) |", [sampled_gain(run)]
    yield quoted(page, run, "the mean of the scattered energy Q is", 1.5, 1.1)
    yield quoted(page, run, "Built exactly", 1.2)
    yield quoted(page, run, "That is for the", 1.4)
    yield quoted(page, run, "at least 10 dB at frequencies", 1.06, 1.06)
    yield quoted(page, run, "at least 10 dB at angles", 2.1, 2.1)


def refinement() -> Iterator[Claim]:
    cycles = cloak("robust", *COATED_DISK, "Adaptivity/Cycles=4",
                   *resolution(3, 3)).summary["cycles"]
    yield REFINEMENT, "| Unknowns |", [Figure(c["state_unknowns"]) for c in cycles]
    yield REFINEMENT, "| true error |", [Figure(abs(c["Q"] - COATED_DISK_Q), 1.2) for c in cycles]
    yield REFINEMENT, "| estimate |", [Figure(c["estimated_error"], 1.2) for c in cycles]
    adapted, uniform = (
        next(cycle["state_unknowns"] for cycle in cloak(
            "robust", *COATED_DISK, f"Adaptivity/Strategy={strategy}", "Adaptivity/Cycles=8",
            "Adaptivity/Maximum unknowns=600000", *resolution(3, 3)).summary["cycles"]
            if abs(cycle["Q"] / COATED_DISK_Q - 1) < 1e-4)
        for strategy in ("goal-oriented", "uniform"))
    yield REFINEMENT, "adaptive refinement needs", [Figure(adapted / uniform)]


def scalability() -> Iterator[Claim]:
    for cells in (5, 10, 20, 50):
        mesh = ("Adaptivity/Estimate error=false", *resolution(5, cells))
        history = cloak("robust", "Design/Expression=0", "Optimizer/Iterations=25", *mesh).history
        steps = next(int(row["iteration"]) for row in history if float(row["mean"]) <= 1.15)
        run = cloak("robust", "Task=evaluate", "Design/Expression=0.1*sin(2*x)*cos(y)", *mesh)
        eigenvalues = run.summary["waves"][0]["eigenvalues"]
        figures: list[Optional[Figure]] = [
            Figure(run.summary["unknowns"]["design"], 1.001),
            *(Figure(abs(eigenvalues[n - 1]), 1.15) for n in (1, 10, 50)), Figure(steps, 1.2)]
        if cells <= 20:
            newton = cloak("robust", "Optimizer/Method=Newton-CG", "Optimizer/Tolerance=0", *mesh)
            figures.append(rough(float(newton.history[10]["objective"])))
        yield PUBLISHED, f"L-BFGS iterations…\n| {cells} |", figures


def clusters() -> Iterator[Claim]:
    problem = ("Design/Expression=0", "Optimizer/Iterations=1", "Adaptivity/Estimate error=false")
    for degree, host, cells in ((2, 12, 16), (2, 5, 50), (1, 80, 160)):
        settings = (*problem, f"Discretization/Degree={degree}", *resolution(host, cells))
        run = program.cloak("robust", *settings)
        yield CLUSTERS, f"| {host}, {cells} | {degree} |", [
            *(Figure(run.summary["unknowns"][name], 1.001) for name in ("state", "design")),
            Figure(float(NUMBER.findall(run.log.partition("it needs about")[2])[0])),
            Figure(run.summary["peak_memory_mb"] / 1024, 1.2)]


def iterative() -> Iterator[Claim]:
    problem = ("Task=evaluate", DETERMINISTIC, "Design/Expression=0.15*sin(2*x)*cos(y)",
               "Solver/Method=block iterative", "Solver/Tolerance=1e-6")
    unchecked = "Adaptivity/Estimate error=false"
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as table:
        table.write("parameter,density,sound_speed\n" + "".join(
            f"{m / 20},{2 ** (m / 3)},1\n" for m in range(-6, 7)))
        table.flush()
        for row, settings in (
                ("| the standard problem |", (unchecked,)),
                ("| at frequency 3 |", (unchecked, "Waves/Frequencies=3")),
                ("| in a box |", (unchecked, "Discretization/Domain=box")),
                ("| on two further meshes", ("Adaptivity/Cycles=2",)),
                ("| with a density from", (unchecked, "Design/Material=table",
                                           f"Design/Material table={table.name}")),
                ("| in 3D |", (unchecked, "Dimension=3"))):
            yield "doc/performance.md", row, [
                Figure(program.cloak("robust", *problem, *settings,
                                     ranks=n).summary["most_krylov_steps"], 1.25) for n in (2, 9)]


def scan() -> Iterator[Claim]:
    if updates:
        pictures.draw_scan()
    yield from ()


def as_precise_as(quoted: str, value: float) -> str:
    mantissa = quoted.split("e")[0]
    decimals = len(mantissa.partition(".")[2])
    return f"{value:{',' if ',' in quoted else ''}.{decimals}{'e' if 'e' in quoted else 'f'}}"


def check(claim: Claim) -> bool:
    name, words, figures = claim
    page = (ROOT / name).read_text()
    start = 0
    for part in words.split("…"):
        # A sentence may be broken into lines anywhere.
        found = re.compile(r"\s".join(map(re.escape, part.split(" ")))).search(page, start)
        assert found is not None, f"{name} lacks the words {part}"
        start = found.end()
    agrees = True
    for figure in figures:
        quoted = NUMBER.search(page, start)
        assert quoted is not None, f"{name} has too few numbers after {words}"
        start = quoted.end()
        if figure is None:
            continue
        measured = as_precise_as(quoted[0], figure.value)
        ratio = figure.value / float(quoted[0].replace(",", ""))
        if measured != quoted[0] and not 1 / figure.factor <= ratio <= figure.factor:
            agrees = False
            print(f"  {name} has {quoted[0]}, but the run gives {figure.value:.5g}")
        if updates:
            page = page[:quoted.start()] + measured + page[quoted.end():]
            start = quoted.start() + len(measured)
            (ROOT / name).write_text(page)
    print("ok   " if agrees else "STALE", name, words, flush=True)
    return agrees


def main() -> None:
    global ranks, updates
    parts: dict[str, Callable[[], Iterator[Claim]]] = {part.__name__: part for part in (
        one_wave, tutorial, shapes, materials, solid_parts, regions, barrier, elastic, refinement,
        scalability, tail, many_waves, long_run, full_3d, clusters, iterative, scan)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--update", action="store_true", help="rewrite the figures and pictures")
    options = parser.parse_args()
    ranks, updates = options.ranks, options.update
    verdicts = [check(claim) for name in options.only for claim in parts[name]()]
    print(f"{sum(verdicts)} passed, {verdicts.count(False)} failed")
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
