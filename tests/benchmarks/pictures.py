"""Makes the manual's pictures from the figures of a run."""
import io
import os
import subprocess
import tempfile

from PIL import Image  # type: ignore[import]

from program import ROOT, Run, geometry_picture

# The figure that stands for an example in a table, if it is not the design.
SMALL = {"sphere": "design-xy", "robust-3d": "design-xy",
         "spheroid": "target-strength-angle", "refinement": "convergence",
         "fish": "target-strength-angle"}
# No table shows these examples.
NOT_SMALL = ("calibration-sphere", "published-newton")
# For each example that a page shows large: the picture's name, the figure, and its width.
LARGE = {name: [(name, "fields-0", 1130)] for name in (
    "aircraft", "carpet", "lens", "post-bench", "rings", "robust", "rod-lattice",
    "solid-parts")}
LARGE["two-materials"] = [("two-materials", "design", 520)]
LARGE["spheroid"] = [("spheroid", "target-strength-angle", 560)]
LARGE["barrier"] = [("barrier", "level-0", 640), ("barrier-geometry", "geometry", 900)]
LARGE["calibration-sphere"] = [("calibration-sphere", "target-strength-frequency", 560)]
LARGE["shell-coating"] = [("shell-coating", "displacement", 240)]
LARGE["flat-lens"] = [("flat-lens-template", "template", 260)]
LARGE["post-bench"] += [("post-bench-design", "design", 420), ("post-bench-budget", "budget", 520),
                        ("post-bench-sweep", "sweep-frequency", 520)]


def save(svg: str, name: str, width: int) -> None:
    png = subprocess.run(["rsvg-convert", "--background-color", "white", "--width", str(width)],
                         input=svg.encode(), stdout=subprocess.PIPE, check=True).stdout
    picture = Image.open(io.BytesIO(png)).convert("RGB").quantize(128)
    picture.save(ROOT / f"doc/pictures/{name}.png", optimize=True)


def draw_scan() -> None:
    """Runs the first script of doc/python.md, which draws its own picture."""
    script = (ROOT / "doc/python.md").read_text().split("```python\n")[1].split("```")[0]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([ROOT / "run", "python", "-c", script], cwd=folder, check=True,
                       env=dict(os.environ, MPLBACKEND="Agg"))
        Image.open(f"{folder}/scan.png").convert("RGB").quantize(128).save(
            ROOT / "doc/pictures/scan.png", optimize=True)


def draw(example: str, run: Run) -> None:
    if example not in NOT_SMALL:
        save(run.figures[SMALL.get(example, "design")], f"{example}-design", 240)
    for name, figure, width in LARGE.get(example, []):
        if figure == "displacement":
            # Its number is that of the wave which a band's report shows.
            figure = min(known for known in run.figures if known.startswith(figure))
        save(geometry_picture(example) if figure == "geometry" else run.figures[figure],
             name, width)
