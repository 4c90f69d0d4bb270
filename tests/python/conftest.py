import os

import pytest

import cloak

os.environ.setdefault("OMPI_ALLOW_RUN_AS_ROOT", "1")
os.environ.setdefault("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")


@pytest.fixture
def robust():
    return cloak.EXAMPLES / "robust.prm"


@pytest.fixture
def tiny():
    """Settings that solve in a fraction of a second."""
    return {"Geometry/Cloak radius": 2, "Geometry/Half width": 3, "Waves/Frequencies": 0.4,
            "Objective/Eigenvalues": 6, "Objective/Oversampling": 4, "Optimizer/Iterations": 3,
            "Optimizer/Starts": 1, "Adaptivity/Estimate error": False,
            "Design/Expression": "0.1 * x + 0.05 * y", "Design/Random deviation": 0}
