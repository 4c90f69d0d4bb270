"""Opens one of Cloak's files with another project's reader, and prints numbers to check."""
import collections
import pathlib
import sys
from xml.etree import ElementTree

import ezdxf
import meshio
import numpy as np


def signed_area(points):
    x, y = np.array(points, dtype=float)[:, :2].T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def dxf_areas_loops_and_unit(path):
    areas = {"PARTS": 0} if path.stem == "parts" else {"MATERIAL_1": 0, "MATERIAL_2": 0}
    drawing = ezdxf.readfile(path)
    for contour in drawing.modelspace():
        assert contour.is_closed
        areas[contour.dxf.layer] += signed_area([point.xyz for point in contour.points()])
    return *areas.values(), len(drawing.modelspace()), drawing.header["$INSUNITS"]


def svg_areas(path):
    for material in ElementTree.parse(path).findall("{*}path"):
        contours = material.get("d").replace("M", "").split("Z")[:-1]
        yield sum(signed_area([point.split() for point in contour.split("L")])
                  for contour in contours)


def stl_volume_and_open_edges(path):
    mesh = meshio.read(path)
    triangles = mesh.cells_dict["triangle"]
    edges = collections.Counter((t[i], t[i - 1]) for t in triangles for i in range(3))
    open_edges = sum(n != edges[b, a] for (a, b), n in edges.items())
    return np.linalg.det(mesh.points[triangles].astype(float)).sum() / 6, open_edges


def scattered_field(path):
    for piece in ElementTree.parse(path).findall(".//Piece"):
        mesh = meshio.read(path.parent / piece.get("Source"))
        parts = [mesh.point_data[f"scattered_{part}"].ravel() for part in ("real", "imaginary")]
        yield from np.column_stack([mesh.points[:, :2], *parts]).ravel()


if __name__ == "__main__":
    file = pathlib.Path(sys.argv[1])
    readers = {".dxf": dxf_areas_loops_and_unit, ".svg": svg_areas,
               ".stl": stl_volume_and_open_edges, ".pvtu": scattered_field}
    print(*readers[file.suffix](file))
