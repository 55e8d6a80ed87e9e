"""Evaluators, built and run by the real BluePyOpt."""

import re

import pytest
from bluepyopt import ephys
from neuron_tools import EXAMPLES

import dualcable
from dualcable import InputError, InputWarning

pytestmark = pytest.mark.usefixtures("nrn")

SOMA = ephys.locations.NrnSeclistCompLocation("soma", "somatic", 0, 0.5)
FAR = ephys.locations.NrnSomaDistanceCompLocation("far", 120, "basal")
SOMATIC, BASAL = (ephys.locations.NrnSeclistLocation(each, each) for each in ("somatic", "basal"))
VALUES = {"gnabar_hh.somatic": 0.11, "leak.basal": 2e-4, "decay rate": -0.004, "celsius": 8.0}


class Logged(ephys.protocols.SweepProtocol):
    def run(self, cell_model, param_values, **options):
        return dict(super().run(cell_model, param_values, **options))


class Searching(ephys.protocols.SweepProtocol):
    def run(self, cell_model, param_values, **options):
        self.stimuli[0].step_amplitude += 0.01
        return super().run(cell_model, param_values, **options)


def protocol(name, *stimuli, kind=ephys.protocols.SweepProtocol):
    recordings = [
        ephys.recordings.CompRecording(f"{name}.{at.name}", at, "v") for at in (SOMA, FAR)
    ]
    return kind(name, list(stimuli), recordings)


def feature(recording, name, mean, sd, **settings):
    return ephys.efeatures.eFELFeature(name, name, {"": recording}, 20, 70, mean, sd, **settings)


def evaluator(more_parameters=(), more_protocols=(), more_objectives=()):
    """A distance rule with a parameter of its own, a replaced axon, and each kind of stimulus."""
    parameters, objectives, stimuli = ephys.parameters, ephys.objectives, ephys.stimuli
    rule = ephys.parameterscalers.NrnSegmentSomaDistanceScaler(
        distribution="math.exp({distance} * {decay}) * {value}", dist_param_names=["decay"]
    )
    free = [
        parameters.MetaParameter("decay rate", rule, "decay", bounds=[-0.01, 0]),
        parameters.NrnSectionParameter(
            "gnabar_hh.somatic", bounds=[0.05, 0.2], param_name="gnabar_hh", locations=[SOMATIC]
        ),
        parameters.NrnRangeParameter(
            "leak.basal",
            bounds=[1e-5, 1e-3],
            param_name="g_pas",
            value_scaler=rule,
            locations=[BASAL],
        ),
        parameters.NrnGlobalParameter("celsius", bounds=[5, 12], param_name="celsius"),
        *more_parameters,
    ]
    synapse = ephys.mechanisms.NrnMODPointProcessMechanism(
        "synapse", suffix="ExpSyn", locations=[SOMA]
    )
    cell = ephys.models.CellModel(
        "ruled",
        ephys.morphologies.NrnFileMorphology(
            str(EXAMPLES / "bluepyopt/cell.swc"), do_replace_axon=True
        ),
        [
            ephys.mechanisms.NrnMODMechanism("hh", suffix="hh", locations=[SOMATIC]),
            ephys.mechanisms.NrnMODMechanism("pas", suffix="pas", locations=[BASAL]),
            synapse,
        ],
        free,
    )
    hold = stimuli.NrnSquarePulse(-0.01, 0, 80, 80, SOMA)
    train = stimuli.NrnNetStimStimulus(
        [ephys.locations.NrnPointProcessLocation("synapse", synapse)], 80, 5, 3, 30, weight=2e-4
    )
    protocols = [
        protocol("firing", stimuli.NrnSquarePulse(0.3, 20, 50, 80, SOMA), hold),
        protocol("ramp", stimuli.NrnRampPulse(0, -0.2, 20, 50, 80, SOMA), hold, kind=Logged),
        protocol("played", stimuli.NrnCurrentPlayStimulus([0, 40, 80], [0, -0.1, 0], SOMA), train),
        *more_protocols,
    ]
    strict = {"int_settings": {"strict_stiminterval": 1}, "threshold": -30}
    aims = [
        objectives.SingletonWeightObjective(
            "rate", feature("firing.soma", "mean_frequency", 50, 5, **strict), 3
        ),
        objectives.WeightedSumObjective(
            "dips",
            [
                feature("ramp.far", "minimum_voltage", -70, 1),
                feature("played.soma", "minimum_voltage", -60, 1),
            ],
            [0.5, 2],
        ),
        objectives.SingletonObjective(
            "silent", feature("ramp.soma", "AP_height", 20, 1, max_score=7)
        ),
        *more_objectives,
    ]
    return ephys.evaluators.CellEvaluator(
        cell,
        [each.name for each in free],
        {"all": ephys.protocols.SequenceProtocol("all", protocols)},
        ephys.objectivescalculators.ObjectivesCalculator(aims),
        isolate_protocols=False,
        sim=ephys.simulators.NrnSimulator(),
    )


def test_other_values_score_as_in_the_evaluator(nrn):
    problem = evaluator()
    model = dualcable.from_bluepyopt(problem, VALUES)
    assert model.comparison.agrees and model.sweeps == ("firing", "ramp", "played")
    assert model.bounds["leak.basal"] == (1e-5, 1e-3) and nrn.celsius == 6.3
    other = {"gnabar_hh.somatic": 0.15, "leak.basal": 8e-4, "decay rate": -0.009, "celsius": 11.0}
    scored = model.with_values(other).score()
    assert scored.values == other and list(scored.values) == problem.param_names
    theirs = problem.evaluate_with_dicts(scored.values)
    assert scored.objectives == pytest.approx(theirs, rel=0.01)
    assert all(abs(theirs[name] - model.comparison.scores[name]) > 1 for name in ("rate", "dips"))


def test_what_is_not_carried_is_named():
    search = protocol("search", ephys.stimuli.NrnSquarePulse(0.1, 20, 50, 80, SOMA), kind=Searching)
    length = ephys.parameters.NrnSectionParameter(
        "length", 20, bounds=[10, 30], param_name="L", locations=[SOMATIC]
    )
    aims = [
        ephys.objectives.SingletonObjective("found", feature("search.soma", "Spikecount", 1, 1)),
        ephys.objectives.SingletonObjective("rare", feature("firing.soma", "AP_phaseslope", 1, 1)),
        ephys.objectives.MaxObjective(
            "worst", [feature("firing.soma", "Spikecount", n, 1) for n in (1, 2)]
        ),
    ]
    with pytest.warns(InputWarning) as caught:
        model = dualcable.from_bluepyopt(evaluator([length], [search], aims))
    said = "\n".join(str(each.message) for each in caught)
    for expected in (
        "search is not carried.*Searching has code",
        "search.soma: found",
        "AP_phaseslope here: rare",
        "MaxObjective.*worst",
        "length stays at 20",
        "INCOMPLETE",
    ):
        assert re.search(expected, said), said
    assert model.comparison.matches and not model.comparison.agrees


@pytest.mark.parametrize(
    ("values", "message"),
    [({"gnabar_hh": 0.1}, "it has gnabar_hh.somatic"), ({"celsius": 40}, "outside its bounds")],
)
def test_values_that_cannot_be(values, message):
    with pytest.raises(InputError, match=message):
        dualcable.from_bluepyopt(evaluator(), values)


def test_the_manual_fits_the_example(root, script):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/bluepyopt.md").read_text(), re.S)
    script(
        f"import sys\nsys.path.insert(0, {str(EXAMPLES / 'bluepyopt')!r})\n"
        + "\n".join(blocks)
        + "assert model.comparison.agrees and sum(model.comparison.scores.values()) > 0\n"
        + "assert sum(confirmed.values()) == 0, confirmed\n"
    )
