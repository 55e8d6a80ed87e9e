"""All that the package exports."""

from importlib.metadata import version as _version

from dualcable._accuracy import Accuracy, AccuracyRow
from dualcable._bluepyopt.importer import from_bluepyopt
from dualcable._bluepyopt.model import BluePyOptComparison, BluePyOptFit, BluePyOptModel
from dualcable._check import Check, CheckRow
from dualcable._errors import DivergenceError, Error, InputError, InputWarning, JavaError
from dualcable._fit import Comparison, FeatureScore, Progress
from dualcable._least_squares import LeastSquares
from dualcable._load import built_in_cell, load
from dualcable._model import Fit, Model
from dualcable._neuron.comparison import NeuronComparison
from dualcable._neuron.importer import from_neuron
from dualcable._neuron.model import NeuronFit, NeuronModel
from dualcable._neuron.parameters import Factor, Shift, Value
from dualcable._recording import Stimulus, Sweep, read_recording
from dualcable._run import Run

__version__ = _version("dualcable")

__all__ = [
    "Accuracy",
    "AccuracyRow",
    "BluePyOptComparison",
    "BluePyOptFit",
    "BluePyOptModel",
    "Check",
    "CheckRow",
    "Comparison",
    "DivergenceError",
    "Error",
    "Factor",
    "FeatureScore",
    "Fit",
    "InputError",
    "InputWarning",
    "JavaError",
    "LeastSquares",
    "Model",
    "NeuronComparison",
    "NeuronFit",
    "NeuronModel",
    "Progress",
    "Run",
    "Shift",
    "Stimulus",
    "Sweep",
    "Value",
    "built_in_cell",
    "from_bluepyopt",
    "from_neuron",
    "load",
    "read_recording",
]
