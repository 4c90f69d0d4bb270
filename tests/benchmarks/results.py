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
    return [Figure(abs(samples(run)["eigenvalues"][n - 1]), factor) for n in (1, 5, 10, 20, 50)]


def one_wave() -> Iterator[Claim]:
    robust = cloak("robust", VALIDATED)
    plain = cloak("deterministic")
    yield "README.md", "| the standard problem |", [
        gain(robust), validated_mean(robust)[0], validated_mean(plain)[0],
        Figure(total(robust, "bare_Q"))]
    yield RESULTS, "The bare disk has", [Figure(total(robust, "bare_Q"), 1.001)]
    noisy = cloak("robust", VALIDATED, "Task=evaluate", "Design/Random deviation=0.01")
    for name, last_cell, run in (("random", "=0.01` |", noisy),
                                 ("deterministic", "| deterministic | `deterministic.prm` |",
                                  plain),
                                 ("sample average", "| sample average | `sample-average.prm` |",
                                  cloak("sample-average")),
                                 ("quadratic", "| quadratic | `robust.prm` |", robust)):
        claimed = [Figure(total(run, "mean"))] if name in ("sample average", "quadratic") else []
        yield RESULTS, last_cell, [rough(total(run, "Q")), *claimed, *validated_mean(run),
                                   Figure(samples(run)["control_variate"]["variance"], 1.15)]
        variances = samples(run)["variances_per_sample"]
        yield RESULTS, f"What each expansion leaves…| {name} |", [
            figure for quantity in ("Q", "Q_squared") for less in ("plain", "linear", "quadratic")
            for figure in (rough(variances[quantity][less]), None)]
        yield RESULTS, f"Eigenvalue decay…| {name} |", leading(run, 1.4)
    yield RESULTS, "which they put at", [Figure(total(cloak("sample-average"), "variance"), 1.2)]
    yield RESULTS, "squared standard error", [rough(samples(robust)["control_variate"]["gain"])]
    yield RESULTS, "`published-newton.prm` lowers Q by", [gain(cloak("published-newton"))]


def long_run() -> Iterator[Claim]:
    run = cloak("robust-long")
    yield RESULTS, "| control variate | `robust-long.prm` |", [
        rough(total(run, "Q")), Figure(total(run, "mean"), 1.1), *validated_mean(run),
        Figure(samples(run)["control_variate"]["variance"], 1.3)]


def tail() -> Iterator[Claim]:
    sampled = ("Objective/Approximation=sample average", "Objective/Samples=200",
               "Optimizer/Iterations=25")
    for words, settings in (("| deterministic | `Objective", (DETERMINISTIC,)),
                            ("| CVaR | `Objective", ("Objective/Risk=CVaR",)),
                            ("and 25 iterations |", ("Objective/Risk=CVaR", *sampled)),
                            ("| mean-variance |", ())):
        run = cloak("robust", "Validation/Samples=2000", *settings)
        yield RESULTS, words, [Figure(samples(run)["cvar"])]


def many_waves() -> Iterator[Claim]:
    for name in ("four-directions", "four-frequencies", "four-by-four"):
        run = cloak(name)
        yield RESULTS, f"| `{name}.prm` |", [
            gain(cloak(name, DETERMINISTIC, "Optimizer/Iterations=100")), gain(run),
            Figure(total(run, "mean"), 1.1), Figure(total(run, "variance"), 1.2)]


def shapes() -> Iterator[Claim]:
    bare = cloak("aircraft", "Task=evaluate", "Design/Expression=0", "Adaptivity/Cycles=0")
    yield RESULTS, "aircraft's cross-section is", [Figure(total(bare, "cross_section"), 1.001)]
    yield RESULTS, "| `aircraft.prm` |", [
        gain(cloak("aircraft")), None, gain(cloak("aircraft", "Design/Expression=0"))]
    for name in ("own-mesh", "sphere"):
        yield RESULTS, f"| `{name}.prm` |", [gain(cloak(name)), gain(cloak(name), "mean")]
    yield RESULTS, "| `spheroid.prm` |", [
        Figure(total(cloak("spheroid"), "target_strength_db"), 1.001)]
    cycles = cloak("refinement").summary["cycles"]
    yield RESULTS, "| `refinement.prm` |", [rough(cycles[i]["estimated_error"]) for i in (0, -1)]


def full_3d() -> Iterator[Claim]:
    run = cloak("robust-3d")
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
    yield RESULTS, "feature size=0.25` |", [Figure(total(filtered, "mean"))]


def parts_in(run: Run) -> Figure:
    return Figure(run.summary["parts"]["count"], 1.3)


def solid_parts() -> Iterator[Claim]:
    robust, rings = cloak("solid-parts"), cloak("rings")
    yield "README.md", "scattered energy by", [gain(robust), sampled_gain(robust)]
    yield "README.md", "hidden by rings |", [gain(rings), sampled_gain(rings)]
    for words, run in (("whose edges err |", robust), ("around a sphere |", rings)):
        yield RESULTS, words, [parts_in(run), gain(run), sampled_gain(run), gain(run, "mean")]
    yield RESULTS, "the sphere's cross-section by", [Figure(
        10 * math.log10(total(rings, "bare_cross_section") / total(rings, "cross_section")), 1.25)]
    run = cloak("solid-parts", DETERMINISTIC, "Validation/Samples=50")
    yield RESULTS, "designed for no error", [parts_in(run), gain(run), sampled_gain(run)]
    run = cloak("solid-parts-band")
    yield RESULTS, "over its band |", [parts_in(run), Figure(run.summary["band"]["gain_db"], 1.2)]


def regions() -> Iterator[Claim]:
    run = cloak("solid-parts", DETERMINISTIC, "Validation/Samples=0",
                "Geometry/Obstacle radius=0.3", "Geometry/Cloak shape=rectangle",
                "Geometry/Cloak box=-1.5, -1; 1.5, 1")
    yield RESULTS, "by 2, for no error |", [parts_in(run), gain(run)]
    yield RESULTS, "| `flat-lens.prm` |", [Figure(-gain(cloak("flat-lens")).value, 1.1)]
    yield RESULTS, "and 38 kHz is", [Figure(total(cloak("fish"), "target_strength_db"), 1.001)]


def barrier() -> Iterator[Claim]:
    fields = ("gain_db", "worst_gain_db", "insertion_loss_db", "bare_insertion_loss_db")
    band = cloak("barrier").summary["band"]
    yield "README.md", "a noise barrier |", [Figure(band["gain_db"], 1.2)]
    yield RESULTS, "is one piece |", [Figure(band[field], 1.2) for field in fields]
    band = cloak("barrier", "Design/Connected=false").summary["band"]
    yield RESULTS, "Connected=false` |", [Figure(band[field], 1.2) for field in fields[:3]]


def elastic() -> Iterator[Claim]:
    yield RESULTS, "at 38 kHz is", [
        Figure(total(cloak("calibration-sphere"), "target_strength_db"), 1.001)]
    run = cloak("shell-coating")
    mean = sum(wave["weight"] * wave["validation"]["control_variate"]["mean"]
               for wave in run.summary["waves"])
    bare = sum(wave["weight"] * wave["bare_Q"] for wave in run.summary["waves"])
    uniform = max(
        cloak("shell-coating", "Task=evaluate", DETERMINISTIC, "Validation/Samples=0",
              "Adaptivity/Estimate error=false",
              f"Design/Expression={tau / 10}").summary["band"]["gain_db"] for tau in range(-5, 6))
    yield RESULTS, "| `shell-coating.prm` |", [
        Figure(run.summary["band"]["gain_db"], 1.2), Figure(10 * math.log10(bare / mean), 1.1),
        Figure(uniform)]


def tutorial() -> Iterator[Claim]:
    run = cloak("post-bench")
    yield "README.md", "on a real bench |", [sampled_gain(run)]
    log = run.log
    for words, factors in (("the mean of the scattered energy Q is", (1.5, 1.1)),
                           ("The scattered energy Q is", (4, 1.2, 1.001)),
                           ("absorbed, with a cross-section of", (1.5, 1.5, 1.2)),
                           ("That is for the", (1.4,)),
                           ("discretization error in Q is", (4,)),
                           ("at least 10 dB at frequencies", (1.06, 1.06)),
                           ("at least 10 dB at angles", (2.1, 2.1))):
        printed = NUMBER.findall(log[log.index(words) + len(words):])
        yield "doc/tutorial.md", words, [Figure(float(x), f) for x, f in zip(printed, factors)]


def refinement() -> Iterator[Claim]:
    cycles = cloak("robust", *COATED_DISK, "Adaptivity/Cycles=4",
                   *resolution(3, 3)).summary["cycles"]
    yield REFINEMENT, "| State unknowns |", [Figure(c["state_unknowns"]) for c in cycles]
    yield REFINEMENT, "| true error |", [Figure(abs(c["Q"] - COATED_DISK_Q), 1.2) for c in cycles]
    yield REFINEMENT, "| estimate |", [Figure(c["estimated_error"], 1.2) for c in cycles]
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as design:
        plain = cloak("deterministic")
        print(plain.design, end="", file=design, flush=True)
        finer = cloak("robust", "Task=evaluate", DETERMINISTIC, f"Design/File={design.name}",
                      "Discretization/Degree=4", *resolution(6, 8))
    yield REFINEMENT, "`deterministic.prm`\nthe estimate is", [
        rough(plain.summary["cycles"][0]["estimated_error"]), None,
        rough(abs(total(finer, "Q") - total(plain, "Q")))]
    for first in (2.5, 3, 4):
        adapted, uniform = (
            next(cycle["state_unknowns"] for cycle in cloak(
                "robust", *COATED_DISK, f"Adaptivity/Strategy={strategy}", "Adaptivity/Cycles=8",
                "Adaptivity/Maximum unknowns=600000", *resolution(first, first)).summary["cycles"]
                if abs(cycle["Q"] / COATED_DISK_Q - 1) < 1e-4)
            for strategy in ("goal-oriented", "uniform"))
        yield REFINEMENT, f"| From mesh |…| {first}/{first} |", [
            Figure(adapted), Figure(uniform), Figure(adapted / uniform)]


def scalability() -> Iterator[Claim]:
    for cells in (5, 10, 20, 40, 50):
        history = cloak("robust", "Design/Expression=0", "Optimizer/Iterations=25",
                        "Adaptivity/Estimate error=false", *resolution(5, cells)).history
        steps = next(int(row["iteration"]) for row in history if float(row["mean"]) <= 1.15)
        run = cloak("robust", "Task=evaluate", "Design/Expression=0.1*sin(2*x)*cos(y)",
                    "Validation/Samples=50", *resolution(5, cells))
        variances = samples(run)["variances_per_sample"]["Q"]
        yield REFINEMENT, f"scalability study…| 5/{cells} |", [
            Figure(run.summary["unknowns"]["design"], 1.001), *leading(run, 1.15),
            *(rough(variances[less]) for less in ("plain", "linear", "quadratic")),
            Figure(steps, 1.2)]


def clusters() -> Iterator[Claim]:
    problem = ("Design/Expression=0", "Optimizer/Iterations=1", "Adaptivity/Estimate error=false")
    for degree, host, cells in ((2, 12, 16), (2, 5, 50), (2, 27, 36), (1, 80, 160)):
        settings = (*problem, f"Discretization/Degree={degree}", *resolution(host, cells))
        run = program.cloak("robust", *settings)
        peak = run.summary["peak_memory_mb"] / 1024
        yield CLUSTERS, f"| {host}/{cells} | {degree} |", [
            *(Figure(run.summary["unknowns"][name], 1.001) for name in ("state", "design")),
            Figure(float(NUMBER.findall(run.log.partition("it needs about")[2])[0])),
            Figure(peak, 1.2)]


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


def newton() -> Iterator[Claim]:
    for name in ("deterministic", "quadratic", "sample average"):
        for cells in (5, 10, 20):
            history = cloak("robust", "Optimizer/Method=Newton-CG", "Optimizer/Tolerance=0",
                            f"Objective/Approximation={name}", "Objective/Samples=10",
                            "Adaptivity/Estimate error=false", *resolution(5, cells)).history
            yield REFINEMENT, f"J under…| {name} … 5/{cells} |", [
                rough(float(history[step]["objective"])) for step in (0, 2, 4, 6, 10)]


def as_precise_as(quoted: str, value: float) -> str:
    mantissa = quoted.split("e")[0]
    decimals = len(mantissa.partition(".")[2])
    return f"{value:{',' if ',' in quoted else ''}.{decimals}{'e' if 'e' in quoted else 'f'}}"


def check(claim: Claim) -> bool:
    name, words, figures = claim
    page = (ROOT / name).read_text()
    start = 0
    for part in words.split("…"):
        start = page.index(part, start) + len(part)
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
        scalability, newton, tail, many_waves, long_run, full_3d, clusters, iterative)}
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
