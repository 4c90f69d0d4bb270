"""Opens one of Cloak's files with another project's reader, and prints numbers to check."""
import collections
import pathlib
import sys
from xml.etree import ElementTree

import ezdxf
import meshio
import numpy as np
from shapely.geometry import Polygon, box
from shapely.ops import unary_union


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


def loops_on(drawing, layer):
    return [Polygon([point.vec2 for point in line.points()])
            for line in drawing.modelspace().query(f'POLYLINE[layer=="{layer}"]')]


def kit_figures(folder, kerf, feature):
    """Faults, units, the cut's area over the grown parts', labels that touch or miss their part,
    pieces that hang on the obstacle by less than the feature size, and the parts' area."""
    template, cut = (ezdxf.readfile(folder / name) for name in ("template.dxf", "cut.dxf"))
    faults = sum(len(audit.errors) + len(audit.fixes) for audit in (template.audit(), cut.audit()))
    parts, obstacle = loops_on(template, "PARTS"), unary_union(loops_on(template, "OBSTACLE"))
    grown = sum(part.buffer(kerf / 2).area for part in parts)
    boxes = {}
    for text in template.modelspace().query("TEXT"):
        (x, y, _), height = text.dxf.align_point, text.dxf.height
        half_width = 0.45 * height * len(text.dxf.text)
        boxes[text.dxf.text] = box(x - half_width, y - height / 2, x + half_width, y + height / 2)
    clashes = sum(a is not b and a.intersects(b) for a in boxes.values() for b in boxes.values())
    clashes += sum(not part.contains(boxes[str(p)]) for p, part in enumerate(parts))
    cores = unary_union([obstacle, *parts]).buffer(-0.49 * feature)
    loose = sum(not core.intersects(obstacle) for core in getattr(cores, "geoms", [cores]))
    return (faults, template.header["$INSUNITS"], cut.header["$INSUNITS"],
            sum(loop.area for loop in loops_on(cut, "CUT")) / grown, clashes, loose,
            sum(part.area for part in parts))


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
    print(*(kit_figures(file, *map(float, sys.argv[2:])) if file.is_dir()
            else readers[file.suffix](file)))
