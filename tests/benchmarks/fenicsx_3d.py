"""The peer in 3D: one factorization and 120 solves of the standard problem, in FEniCSx.

The layer has tau = 0.1. Curved tetrahedra fill it and a spherical PML just outside it, and MUMPS
factorizes the complex symmetric matrix. The script prints its time, memory and error as JSON.
"""
import json
import os
import resource
import sys
import time

if "petsc-complex" not in os.environ.get("PETSC_DIR", ""):
    os.environ["PETSC_DIR"] = "/usr/lib/petscdir/petsc-complex"
    os.execv(sys.executable, [sys.executable, __file__])

import gmsh  # noqa: E402
import numpy  # noqa: E402
import ufl  # noqa: E402
from dolfinx import fem  # noqa: E402
from dolfinx.io import gmshio  # noqa: E402
from mpi4py import MPI  # noqa: E402
from petsc4py import PETSc  # noqa: E402

SIZE, DEGREE = 0.85, 6
RADII = (1, 3, 3.75)
WAVENUMBER = 2 * numpy.pi
CONTRAST = numpy.exp(0.2) - 1
SERIES = 93.47367
LAYER, PML = 1, 2


def main() -> None:
    gmsh.initialize()
    for option, value in (("General.Terminal", 0), ("Mesh.MeshSizeMin", SIZE),
                          ("Mesh.MeshSizeMax", SIZE), ("Mesh.ElementOrder", 2)):
        gmsh.option.setNumber(option, value)
    balls = [(3, gmsh.model.occ.addSphere(0, 0, 0, radius)) for radius in RADII]
    pieces = gmsh.model.occ.fragment(balls, [])[0]
    core, layer, pml = sorted(pieces, key=lambda piece: gmsh.model.occ.getBoundingBox(*piece)[3])
    gmsh.model.occ.remove([core])
    gmsh.model.occ.synchronize()
    wall = min(gmsh.model.getEntities(2), key=lambda face: gmsh.model.getBoundingBox(*face)[3])
    for (dimension, entity), group in ((layer, LAYER), (pml, PML), (wall, 1)):
        gmsh.model.addPhysicalGroup(dimension, [entity], group)
    gmsh.model.mesh.generate(3)
    mesh, regions, walls = gmshio.model_to_mesh(gmsh.model, MPI.COMM_SELF, 0)

    space = fem.FunctionSpace(mesh, ("Lagrange", DEGREE))
    trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
    order = {"quadrature_degree": 2 * DEGREE}
    volume = ufl.Measure("dx", mesh, subdomain_data=regions, metadata=order)
    surface = ufl.Measure("ds", mesh, subdomain_data=walls, metadata=order)
    place = ufl.SpatialCoordinate(mesh)
    radius = ufl.sqrt(ufl.dot(place, place))
    thickness = RADII[2] - RADII[1]
    share = (radius - RADII[1]) / thickness
    reach = numpy.log(1e4) / (2 * WAVENUMBER)
    slope, widening = 1 + 3j * reach * share**2 / thickness, 1 + 1j * reach * share**3 / radius
    outward = ufl.outer(place, place) / radius**2
    stretched = slope * ufl.Identity(3) + (widening**2 / slope - slope) * outward

    def helmholtz(tensor: ufl.core.expr.Expr, mass: ufl.core.expr.Expr) -> ufl.core.expr.Expr:
        return (ufl.inner(tensor * ufl.grad(trial), ufl.grad(test))
                - WAVENUMBER**2 * mass * ufl.inner(trial, test))

    operator = fem.form(helmholtz(ufl.Identity(3), 1 + CONTRAST) * volume(LAYER)
                        + helmholtz(stretched, slope * widening**2) * volume(PML))
    driven = ufl.inner(ufl.exp(1j * WAVENUMBER * place[0]), test)
    load = fem.form(WAVENUMBER**2 * CONTRAST * driven * volume(LAYER)
                    - 1j * WAVENUMBER * ufl.FacetNormal(mesh)[0] * driven * surface(1))

    start = time.perf_counter()
    matrix = fem.petsc.assemble_matrix(operator)
    matrix.assemble()
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    right = fem.petsc.assemble_vector(load)
    factors = PETSc.PC().create(mesh.comm)
    factors.setType("cholesky")
    factors.setFactorSolverType("mumps")
    factors.setOperators(matrix)
    field = right.duplicate()
    factors.apply(right, field)
    columns = PETSc.Mat().createDense((right.size, 40), comm=mesh.comm).setUp()
    columns.setRandom()
    answers = columns.duplicate()
    for _ in range(3):
        factors.getFactorMatrix().matSolve(columns, answers)
    print(json.dumps({"seconds": time.perf_counter() - start,
                      "memory_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
                      "cross_section": -right.dot(field).imag / WAVENUMBER,
                      "exact_cross_section": SERIES}))


if __name__ == "__main__":
    main()
