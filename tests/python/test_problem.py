import os
import resource
import subprocess
import sys

import numpy
import pytest

import cloak


@pytest.mark.parametrize("approximation", ["deterministic", "quadratic"])
def test_the_gradient_matches_differences_and_the_program(robust, tiny, tmp_path, approximation):
    tiny.update({"Objective/Approximation": approximation, "Waves/Angles": [0, 40]})
    problem = cloak.Problem(robust, tiny)
    tau = problem.design
    value, gradient = problem.objective(tau)
    step = 1e-5 * numpy.random.default_rng(1).normal(size=len(tau))
    difference = problem.objective(tau + step)[0] - problem.objective(tau - step)[0]
    assert difference / 2 == pytest.approx(gradient @ step, rel=1e-5)

    result = cloak.run(robust, {**tiny, "Task": "evaluate", "Objective/Write gradient": True},
                       tmp_path, ranks=2)
    assert result.summary["objective"] == pytest.approx(value, rel=1e-9)
    assert result.gradient["gradient"] == pytest.approx(gradient, abs=1e-9 * abs(gradient).max())
    assert result.gradient["x"] == pytest.approx(problem.centres[:, 0])
    assert result.design["size"] == pytest.approx(problem.measures)
    assert problem.bounds.tolist() == [[-0.5, 0.5]] * len(tau)


def test_the_basis_is_held_until_it_is_updated(robust, tiny):
    problem = cloak.Problem(robust, tiny)
    problem.objective(problem.design)
    other = -2 * problem.design
    fresh = cloak.Problem(robust, tiny).objective(other)[0]
    assert problem.objective(other)[0] != pytest.approx(fresh, rel=1e-6)
    problem.update_basis(other)
    assert problem.objective(other)[0] == pytest.approx(fresh, rel=1e-12)


@pytest.mark.parametrize("more", [{}, {"Uncertainty/Angle deviation": 5},
                                  {"Objective/Approximation": "deterministic"}])
def test_samples_agree_with_a_validation(robust, tiny, tmp_path, more):
    tiny.update(more)
    problem = cloak.Problem(robust, tiny)
    noise = problem.sample_noise(200, seed=1)
    assert (noise[:3] == problem.sample_noise(3, seed=1)).all()
    assert (noise[0] != problem.sample_noise(1, seed=2)[0]).all()
    q = problem.scattered_energy(problem.design, noise)
    assert problem.scattered_energy(problem.design, noise[7]) == pytest.approx(q[7], rel=1e-6)

    result = cloak.run(robust, {**tiny, "Task": "evaluate", "Validation/Samples": 200}, tmp_path)
    samples = result.samples
    assert samples["sample"].tolist() == list(range(200))
    assert samples["Q"].mean() == pytest.approx(result.summary["waves"][0]["validation"]["mean"])
    assert (samples["Q"] - samples["quadratic"]).std() < (samples["Q"] - samples["linear"]).std()
    assert abs(q.mean() - samples["Q"].mean()) < 4 * q.std() * (2 / 200) ** 0.5
    assert q.std() == pytest.approx(samples["Q"].std(), rel=0.3)


def test_an_eigenvalue_is_the_curvature_along_its_vector(robust, tiny):
    problem = cloak.Problem(robust, {**tiny, "Waves/Frequencies": [0.3, 0.4]})
    values, vectors = problem.eigenpairs(problem.design, wave=1)
    assert len(values) == len(vectors) == 6
    h = 0.05
    q = problem.scattered_energy(problem.design, numpy.outer([-h, 0, h], vectors[0]))[:, 1]
    assert (q[0] - 2 * q[1] + q[2]) / h**2 == pytest.approx(values[0], rel=1e-3)


def test_bad_input_raises_and_the_problem_lives_on(robust, tiny):
    with pytest.raises(cloak.InputError, match="Waves/Frequencies"):
        cloak.Problem(robust, {"Waves/Frequencies": -1})
    with pytest.raises(cloak.InputError, match="Cannot read"):
        cloak.Problem("no such file.prm")
    problem = cloak.Problem(robust, tiny)
    tau = problem.design
    value = problem.objective(tau)[0]
    for bad in (tau[1:], tau[None], tau * numpy.nan, tau * 1j, "tau", [[1], [2, 3]]):
        with pytest.raises(cloak.InputError):
            problem.objective(bad)
    for call in (lambda: problem.scattered_energy(tau, numpy.zeros(3)),
                 lambda: problem.sample_noise(-1), lambda: problem.sample_noise(10**9),
                 lambda: problem.eigenpairs(tau, wave=1)):
        with pytest.raises(cloak.InputError):
            call()
    assert problem.objective(tau)[0] == value


def test_ctrl_c_stops_a_long_call(robust, tiny):
    problem = cloak.Problem(robust, tiny)
    q = problem.scattered_energy(problem.design)
    noise = numpy.tile(problem.sample_noise(10), (5000, 1))
    # The call keeps the interpreter's lock, so another process must send the signal.
    sender = subprocess.Popen(["sh", "-c", f"sleep 0.5; kill -INT {os.getpid()}"])
    with pytest.raises(KeyboardInterrupt):
        problem.scattered_energy(problem.design, noise)
    sender.wait()
    assert problem.scattered_energy(problem.design) == pytest.approx(q)


def test_many_calls_do_not_grow_the_memory(robust, tiny):
    problem = cloak.Problem(robust, tiny)
    rng = numpy.random.default_rng(2)

    def resident_pages_after(n_calls):
        for _ in range(n_calls):
            problem.objective(0.1 * rng.random(len(problem.design)))
        with open("/proc/self/statm") as file:
            return int(file.read().split()[1])

    before = resident_pages_after(50)
    assert (resident_pages_after(1000) - before) * resource.getpagesize() < 5e6


@pytest.mark.parametrize("before, after", [("from mpi4py import MPI", ""),
                                           ("", "from mpi4py import MPI")])
@pytest.mark.parametrize("ranks", [1, 2])
def test_it_works_beside_mpi4py(robust, tiny, tmp_path, before, after, ranks):
    # Each rank writes a file, since a launcher may mix what its ranks print within a line.
    script = f"""
{before}
import cloak
problem = cloak.Problem({str(robust)!r}, {tiny!r})
{after}
total = MPI.COMM_WORLD.allreduce(problem.objective(problem.design)[0])
with open(f"rank-{{MPI.COMM_WORLD.rank}}", "w") as file:
    print(total, file=file)
"""
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    done = subprocess.run([*launcher, sys.executable, "-c", script], cwd=tmp_path,
                          capture_output=True, text=True, env=dict(os.environ), timeout=100)
    assert done.returncode == 0, done.stderr
    problem = cloak.Problem(robust, tiny)
    value = problem.objective(problem.design)[0]
    for rank in range(ranks):
        assert float((tmp_path / f"rank-{rank}").read_text()) == pytest.approx(ranks * value)
