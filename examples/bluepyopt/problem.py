"""A small BluePyOpt problem: two conductances, for the spike counts under two steps."""

from pathlib import Path

from bluepyopt import ephys

BOUNDS = {"gnabar_hh": [0.05, 0.25], "gkbar_hh": [0.01, 0.075]}
# Each step's amplitude in nA, and the spikes that it should give.
STEPS = {"weak": (0.06, 1), "strong": (0.4, 4)}


def create() -> ephys.evaluators.CellEvaluator:
    somatic = [ephys.locations.NrnSeclistLocation("somatic", "somatic")]
    soma = ephys.locations.NrnSeclistCompLocation("soma", "somatic", 0, 0.5)
    parameters = [
        ephys.parameters.NrnSectionParameter(
            f"{name}.somatic", param_name=name, bounds=bounds, locations=somatic
        )
        for name, bounds in BOUNDS.items()
    ]
    cell = ephys.models.CellModel(
        "example",
        ephys.morphologies.NrnFileMorphology(str(Path(__file__).with_name("cell.swc"))),
        [ephys.mechanisms.NrnMODMechanism("hh", suffix="hh", locations=somatic)],
        parameters,
    )
    protocols, objectives = {}, []
    for name, (amplitude, count) in STEPS.items():
        stimulus = ephys.stimuli.NrnSquarePulse(amplitude, 100, 50, 200, soma)
        recording = ephys.recordings.CompRecording(f"{name}.soma.v", soma, "v")
        protocols[name] = ephys.protocols.SweepProtocol(name, [stimulus], [recording])
        feature = ephys.efeatures.eFELFeature(
            name, "Spikecount", {"": recording.name}, 100, 150, count, 0.05 * count
        )
        objectives.append(ephys.objectives.SingletonObjective(f"{name}.Spikecount", feature))
    return ephys.evaluators.CellEvaluator(
        cell,
        [each.name for each in parameters],
        protocols,
        ephys.objectivescalculators.ObjectivesCalculator(objectives),
        sim=ephys.simulators.NrnSimulator(),
    )
