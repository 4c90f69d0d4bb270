"""A problem in the caller's own process."""
import numbers
import os

import numpy
from numpy.typing import ArrayLike, NDArray

from .errors import InputError
from .settings import FilePath, Settings, setting_texts

Array = NDArray[numpy.float64]


def _checked(values: ArrayLike, name: str, dimensions: tuple[int, ...]) -> Array:
    try:
        if numpy.iscomplexobj(values):
            raise TypeError("it is complex")
        array = numpy.asarray(values, dtype=numpy.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of real numbers: {error}.") from None
    if array.ndim not in dimensions:
        raise InputError(f"{name} has the shape {array.shape}, but must be a vector.")
    if not numpy.isfinite(array).all():
        raise InputError(f"{name} has an entry that is NaN or infinite.")
    return array


def _whole_number(value: object, name: str, limit: int) -> int:
    if not isinstance(value, numbers.Integral) or not 0 <= int(value) < limit:
        raise InputError(f"{name} = {value!r}: this must be a whole number from 0 to {limit - 1}.")
    return int(value)


class Problem:
    """The objective of a parameter file, as a function of the design.

    It keeps its mesh and its factorizations between calls, and writes no file. It runs on one
    core; under mpirun, each process has its own. A design `tau` has one entry for each cell of the
    cloak, in the order of design.csv. After Ctrl-C or a RunError, the next call sets it up again.
    """

    def __init__(self, file: FilePath, settings: Settings = None) -> None:
        """Reads the file and the settings that override it, and makes the mesh."""
        # The libraries take a while to load, which those who only read results need not wait for.
        from ._core import Problem as Core
        self._core = Core(os.fsencode(file), list(map(os.fsencode, setting_texts(settings))))
        self._design = self._core.design()

    @property
    def design(self) -> Array:
        """The design that the parameters give.

        Solid parts have zeros: their variables move the given edges outward.
        """
        return self._design.copy()

    @property
    def centres(self) -> Array:
        """The centre of each cell, with a column for each of the mesh's coordinates."""
        return numpy.array(self._core.centres()).reshape(-1, 3)[:, :self._core.mesh_dimension()]

    @property
    def measures(self) -> Array:
        """The area or the volume of each cell."""
        return self._core.measures()

    @property
    def bounds(self) -> Array:
        """A row for each entry of a design, with its lower and its upper bound, as SciPy takes."""
        return numpy.tile(self._core.bounds(), (len(self._design), 1))

    def objective(self, tau: ArrayLike) -> tuple[float, Array]:
        """Returns J, and its derivative in each entry of tau.

        A quadratic objective holds its eigenvectors fixed, so that it is smooth and its gradient
        exact. They are those of the first call, until `update_basis` renews them.
        """
        return self._core.objective(_checked(tau, "tau", (1,)))

    def update_basis(self, tau: ArrayLike) -> None:
        """Renews the eigenvectors at this design. `objective` then equals the program's there."""
        self._core.update_basis(_checked(tau, "tau", (1,)))

    def sample_noise(self, n: int, seed: int = 0) -> Array:
        """Returns n samples of a graded material's errors, a row each.

        A row has the error at each node of the cloak, which is subtracted from tau. Any random
        temperature, sound speed and angle follow, in standard deviations. The same seed gives the
        same rows, and no run of the program sees them.
        """
        return self._core.sample_noise(_whole_number(n, "n", 2**31),
                                       _whole_number(seed, "seed", 2**32))

    def scattered_energy(self, tau: ArrayLike, noise: "ArrayLike | None" = None) -> Array:
        """Returns Q for each wave, under one row of `sample_noise` or else without any error.

        For several rows it returns a row for each, which is faster than one call a row.
        """
        rows = 0 * self.sample_noise(1)[0] if noise is None else _checked(noise, "noise", (1, 2))
        q = self._core.scattered_energy(_checked(tau, "tau", (1,)), numpy.atleast_2d(rows))
        return q if rows.ndim == 2 else q.reshape(-1)

    def eigenpairs(self, tau: ArrayLike, wave: int = 0) -> tuple[Array, Array]:
        """Returns the leading eigenvalues of one wave's Hessian times the noise's covariance.

        The eigenvectors follow, a row each and in the form of samples. Along each, the second
        derivative of Q is its eigenvalue.
        """
        return self._core.eigenpairs(_checked(tau, "tau", (1,)), _whole_number(wave, "wave", 2**31))
