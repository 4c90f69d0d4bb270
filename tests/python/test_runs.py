import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy
import pytest

import cloak
from cloak.settings import value_text

ROOT = Path(__file__).parents[2]


def test_values_become_a_files_text():
    for value, text in ((True, "true"), (None, ""), (numpy.float64(0.1), "0.1"),
                        (numpy.arange(2), "0, 1"), ([(1, 2), (3, 4.5)], "1, 2; 3, 4.5"),
                        (Path("a b.csv"), "a b.csv"), (numpy.array(3), "3")):
        assert value_text(value) == text


@pytest.mark.parametrize("folder", sorted((ROOT / "tests/data").glob("format-*")))
def test_the_output_of_every_release_loads(folder):
    result = cloak.load(folder)
    assert result.summary["waves"][0]["Q"] > 0
    assert len(result.design["tau"]) == result.summary["unknowns"]["design"]
    assert result.samples is None


def test_the_stored_tables_of_parts_and_of_a_band_load():
    for name in ("parts-1.1", "parts-1.2"):
        result = cloak.load(ROOT / "tests/data" / name)
        assert len(set(result.parts["part"])) == result.summary["parts"]["count"]
    assert "placement" in result.budget["source"]
    band = cloak.load(ROOT / "tests/data/band-1.2")
    assert band.band["gain_db"].min() == pytest.approx(band.summary["band"]["worst_gain_db"])
    assert len(band.samples["Q"]) == 4 * len(band.summary["waves"])
    assert len(band.receivers["level_db"]) == 2 * (len(band.summary["waves"]) + 2)


def test_names_and_settings_stay_text(robust, tiny, tmp_path):
    names = ["=1+1", "007", 'a, "b"', "#1 $(touch hacked)"]
    table = tmp_path / "$(touch hacked); -r.csv"
    table.write_text("name,x,y\n" + "".join(
        '"' + name.replace('"', '""') + f'",5,{y}\n' for y, name in enumerate(names)))
    result = cloak.run(robust, {**tiny, "Receivers/File": table, "Sweep/Angles": [0, 10]},
                       tmp_path / "-out `id`")
    assert result.receivers["receiver"].tolist()[:4] == names
    assert result.sweep["angle"].tolist() == [0, 10]
    assert result.table("farfield")["plane"][0] == "xy"
    assert not Path("hacked").exists()


@pytest.mark.parametrize("ranks", [1, 2])
def test_bad_input_raises_the_programs_message(robust, tmp_path, ranks):
    with pytest.raises(cloak.InputError, match="^--set: unknown key 'Waves/Angel'"):
        cloak.run(robust, {"Waves/Angel": 3}, tmp_path, ranks=ranks)
    with pytest.raises(cloak.InputError, match="no result"):
        cloak.load(tmp_path)


def test_a_scan_keeps_its_runs_until_their_input_changes(robust, tiny, tmp_path, capsys):
    def scan(values, **more):
        results = cloak.scan(robust, "Waves/Angles", values, tmp_path, {**tiny, **more})
        return [result.summary["objective"] for result in results], capsys.readouterr().err

    first, shown = scan([0, [10, 20]])
    assert "2 of 2: Waves/Angles = 10, 20" in shown and "kept" not in shown
    again, shown = scan([[10, 20], 5, 0])
    assert again[::2] == first[::-1] and shown.count("kept") == 2
    changed, shown = scan([0], **{"Waves/Frequencies": 0.35})
    assert changed[0] != first[0] and "kept" not in shown


def test_an_interrupted_scan_goes_on(robust, tiny, tmp_path):
    tiny.update({"Optimizer/Iterations": 400, "Optimizer/Tolerance": 0})
    call = f"cloak.scan({str(robust)!r}, 'Waves/Angles', [0], {str(tmp_path)!r}, {tiny!r})"
    script = subprocess.Popen([sys.executable, "-c", "import cloak; " + call],
                              stderr=subprocess.PIPE, env=dict(os.environ))
    history = tmp_path / "run-0/history.csv"
    while script.poll() is None and not (history.exists() and history.read_text().count("\n") > 3):
        time.sleep(0.005)
    script.send_signal(2)
    assert b"KeyboardInterrupt" in script.communicate()[1]
    assert json.loads((tmp_path / "run-0/summary.json").read_text())["status"] == "interrupted"
    seconds = cloak.load(tmp_path / "run-0").history["seconds"]

    result, = cloak.scan(robust, "Waves/Angles", [0], tmp_path, tiny)
    assert result.summary["status"] != "interrupted"
    assert (result.history["seconds"][:3] == seconds[:3]).all()


@pytest.mark.parametrize("number", range(3))
def test_the_manuals_scripts_run(tmp_path, number):
    script = re.findall(r"```python\n(.*?)```", (ROOT / "doc/python.md").read_text(), re.S)[number]
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True,
                          text=True, env={**os.environ, "MPLBACKEND": "Agg"})
    assert done.returncode == 0, done.stderr
    figures = [float(word) for word in re.findall(r"\d+\.\d+", done.stdout)]
    if number == 0:
        assert (tmp_path / "scan.png").stat().st_size > 5000
    elif number == 1:
        assert figures[0] >= 15
    else:
        assert abs(figures[0] - figures[2]) < 4 * figures[1]
