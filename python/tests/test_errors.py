import pytest

import dualcable
from dualcable import InputError


def test_a_files_error_has_its_line(root, tmp_path):
    text = (root / "examples/axon.toml").read_text().replace("amplitude =", "amplitud =")
    (tmp_path / "axon.toml").write_text(text)
    line = text[: text.index("amplitud =")].count("\n") + 1
    with pytest.raises(InputError, match=rf"axon\.toml:{line}: .*amplitude") as caught:
        dualcable.load(tmp_path / "axon.toml")
    assert str(caught.value).startswith(str(tmp_path))


def test_a_dicts_error_quotes_its_line(cell):
    cell["cell"][0]["paint"][0]["mechanism"] = "hhh"
    with pytest.raises(InputError, match="hhh") as caught:
        dualcable.load(cell)
    assert 'mechanism = "hhh"' in caught.value.__notes__[0]


def test_the_solvers_error_is_located(cell):
    cell["probes"]["v"] = "soma(0.5).pas.i"
    with pytest.raises(InputError, match=r"\(model\):\d+: .*pas"):
        dualcable.load(cell).run()


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda model: model.run("other"), "no sweep is called 'other'"),
        (lambda model: model.run(backend="fast"), "'fast' is not one of compiled"),
        (lambda model: model.run(sensitivities=["gx"]), "gx"),
        (lambda model: model.run(threads=0), "threads must be 1 or more"),
        (lambda model: model.with_values({"gnaa": 1}), "gnaa"),
        (lambda model: model.with_values({"gk": None}), "gk: expected a number"),
        (lambda model: model.with_values({"gk": float("nan")}), "gk"),
        (lambda model: model.with_values({"run.duration": 1e8}).run(), "raise sample_interval"),
        (lambda model: model.fit(), "nothing to fit to"),
        (lambda model: model.fit(resume=True), "checkpoint"),
        (lambda _: dualcable.load("absent.toml"), "absent.toml"),
        (lambda _: dualcable.load({"run": {"dt": None}}), "run.dt: a model cannot hold None"),
        (lambda _: dualcable.load({"run": {1: 2}}), "keys are strings"),
        (lambda _: dualcable.read_recording("absent.abf"), "absent.abf"),
        (lambda _: dualcable.read_recording("a.csv", unit="kg"), "unit must be"),
    ],
)
def test_misuse(cell, misuse, message):
    with pytest.raises(InputError, match=message):
        misuse(dualcable.load(cell))


def test_a_dict_that_contains_itself(cell):
    cell["run"]["again"] = cell
    with pytest.raises(InputError, match="nested"):
        dualcable.load(cell)


def test_divergence(cell):
    cell["cell"][0]["paint"].append({"region": "all", "mechanism": "pas", "g": 1e300, "e": 1e300})
    with pytest.raises(dualcable.DivergenceError, match="ms"):
        dualcable.load(cell).run()


def test_doubts_are_warnings_at_the_callers_line(cell):
    cell["parameters"]["idle"] = 1
    with pytest.warns(dualcable.InputWarning, match="idle") as caught:
        dualcable.load(cell)
    assert caught[0].filename == __file__
