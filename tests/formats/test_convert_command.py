"""`pdbarv convert` keeps the count."""

import json

import pytest

from pdbarv.cli.main import main
from pdbarv.formats.writing import TARGETS

# Each input with its count when dilated by 2.
INPUTS = {
    "triangle.vrep": ("3 3\n1 0 0\n2 3 0\n1 0 1\n", 7),
    "segment.in": ("amb_space 2 vertices 2 0 0 1 4 4 1 congruences 1 1 0 2 signs 1 0", 5),
    "strict.txt": ("0 < x < y <= 2", 6),
}


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("name", INPUTS)
def test_the_converted_file_has_the_same_count(name, target, tmp_path, capsys):
    text, count = INPUTS[name]
    (tmp_path / name).write_text(text)
    assert main(["convert", str(tmp_path / name), "--to", target, "--dilate", "2"]) == 0
    (tmp_path / "converted").write_text(capsys.readouterr().out)
    assert main(["count", str(tmp_path / "converted")]) == 0
    assert capsys.readouterr().out == f"{count}\n"


def test_parameters_and_json(capsys):
    words = ["convert", "-e", "i <= n", "--parameters", "n", "--to"]
    assert main([*words, "polylib", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["text"] == "1 4\n1 -1 1 0\n\n0 3\nn\n"
    assert main([*words, "cdd"]) == 2
    assert "cannot hold parameters" in capsys.readouterr().err
