"""Writes a seeded drawing with ezdxf, and prints the area that ezdxf finds."""
import math
import random
import sys

import ezdxf
from ezdxf import path
from ezdxf.math import area


def ellipse_axes():
    turn = random.uniform(0, 2 * math.pi)
    return (2 * math.cos(turn), 2 * math.sin(turn)), random.uniform(0.3, 0.9)


def ring_of_points(n):
    radii = [random.uniform(1.5, 2) for _ in range(n)]
    return [(r * math.cos(2 * math.pi * i / n), r * math.sin(2 * math.pi * i / n))
            for i, r in enumerate(radii)]


def polyline(block):
    points = [p + (random.uniform(-0.2, 0.4),) for p in ring_of_points(5)]
    kind = random.choice([block.add_lwpolyline, block.add_polyline2d])
    return kind(points, format='xyb', close=True)


def ellipse(block):
    return block.add_ellipse((0.3, 0.1), *ellipse_axes())


def spline(block):
    points = ring_of_points(7)
    weights = [random.uniform(0.5, 2) for _ in range(8)]
    return block.add_rational_spline(points + points[:1], weights)


def hatched_polyline(block):
    hatch = block.add_hatch()
    hatch.paths.add_polyline_path([p + (0.3,) for p in ring_of_points(4)])
    return hatch


def hatched_sector(block):
    hatch = block.add_hatch()
    edges = hatch.paths.add_edge_path()
    start = random.uniform(0, 360)
    angles = (start, start + random.uniform(60, 300))
    ccw = random.random() < 0.5
    if random.random() < 0.5:
        edges.add_arc((0, 0), 2, *angles, ccw=ccw)
    else:
        edges.add_ellipse((0, 0), *ellipse_axes(), *angles, ccw=ccw)
    arc = edges.edges[0]
    ends = [arc.start_point, arc.end_point]
    first, last = ends if ccw else reversed(ends)
    edges.add_line(last, (0, 0))
    edges.add_line((0, 0), first)
    return hatch


def solid(block):
    a, b, c, d = ring_of_points(4)
    return block.add_solid([a, b, d, c])


def area_of(entity):
    outline = (next(iter(path.from_hatch(entity))) if entity.dxftype() == 'HATCH'
               else path.make_path(entity))
    if entity.dxftype() == 'SPLINE':
        return abs(area(list(entity.flattening(1e-5))))
    return abs(area(list(outline.flattening(1e-5))))


def main():
    random.seed(int(sys.argv[2]))
    document = ezdxf.new('R2010', units=0)
    total = 0
    kinds = [polyline, ellipse, spline, hatched_polyline, hatched_sector, solid]
    for number, draw in enumerate(3 * kinds):
        block = document.blocks.new(f'shape{number}', base_point=(0.2, -0.1))
        scales = [random.choice([-1, 1]) * random.uniform(0.5, 1.5) for _ in 'xy']
        total += area_of(draw(block)) * abs(scales[0] * scales[1])
        document.modelspace().add_blockref(block.name, (10 * number, 0), dxfattribs={
            'xscale': scales[0], 'yscale': scales[1],
            'rotation': random.uniform(0, 360)})
    document.saveas(sys.argv[1])
    print(total)


main()
