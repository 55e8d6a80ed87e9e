"""Figures, and what Jupyter shows."""

from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dualcable


def cells_of(shown):
    """The text of each table cell. Parsing shows that the HTML is well formed and escaped."""
    return [cell.text for cell in ElementTree.fromstring(shown._repr_html_()).iter("td")]


def test_a_run_has_its_traces_and_scaled_sensitivities(cell):
    run = dualcable.load(cell).run(values={"gk": 0.04})
    panels = run.plot().axes
    assert [axes.get_ylabel() for axes in panels] == ["v (mV)", "p d(v)/dp (mV)", "n", "p d(n)/dp"]
    assert_array_equal(panels[0].lines[0].get_ydata(), run.traces["v"])
    assert panels[1].lines[1].get_label() == "gk"
    assert_array_equal(panels[1].lines[1].get_ydata(), 0.04 * run.jacobians["v"][:, 1])
    assert len(run.plot("n", sensitivities=False).axes) == 1
    with pytest.raises(dualcable.InputError, match="probes"):
        run.plot("m")
    assert f"{run.traces['v'].max():.4g}" in cells_of(run)


def test_a_fit_has_the_model_over_the_data(targeted):
    fit = dualcable.load(targeted).fit()
    (axes,) = fit.plot().axes
    assert_array_equal(axes.lines[0].get_ydata(), fit.comparisons[0].data)
    assert_array_equal(axes.lines[1].get_ydata(), fit.comparisons[0].model)
    assert axes.get_ylabel() == "v (mV)"
    assert cells_of(fit)[:4:3] == ["gna", "S/cm2"]


def test_a_model_and_a_check_have_tables(cell):
    model = dualcable.load(cell)
    assert cells_of(model)[:5] == ["gna", "0.12", "0.01", "0.5", "S/cm2"]
    assert cells_of(model.check()).count("yes") == 4


def extent(axes, region):
    (shapes,) = [each for each in axes.collections if each.get_label() == region]
    corners = np.concatenate([path.vertices for path in shapes.get_paths()])
    return [*corners.min(axis=0), *corners.max(axis=0)]


def test_a_cell_is_drawn_to_scale(cell, tmp_path):
    (tmp_path / "cell.swc").write_text("1 1 0 0 0 10 -1\n2 3 0 10 0 1 1\n3 3 0 90 0 1 2\n")
    cell["parameters"]["reach"] = 300
    axon = {"name": "axon", "parent": "soma", "length": "reach", "diameter": 2}
    cell["cell"][0]["sections"].append(axon)
    cell["cell"].append({"name": "traced", "morphology": tmp_path / "cell.swc"})
    cell["probes"], cell["stimulus"] = {"v": "c.soma(0.5).v"}, []
    built, traced = dualcable.load(cell).plot().axes
    assert_allclose(extent(built, "soma"), [0, -10, 20, 10], atol=1e-9)
    assert_allclose(extent(built, "axon"), [20, -1, 320, 1], atol=1e-9)
    assert_allclose(extent(traced, "dend"), [-1, 10, 1, 90], atol=1e-9)


def test_matplotlib_is_needed_only_to_plot(script, cell):
    code = f"""
        import sys
        sys.modules["matplotlib"] = None
        import dualcable
        run = dualcable.load({cell}).run()
        try:
            run.plot()
        except ImportError as missing:
            print(missing)
    """
    assert "dualcable[plot]" in script(code).stdout
