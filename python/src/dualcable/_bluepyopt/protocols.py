"""An evaluator's protocols as sweeps. They share the model's stimuli, and set their constants."""

import copy
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any
from unittest.mock import patch

from dualcable._bluepyopt.parameters import NotCarried
from dualcable._neuron import session, values
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.tree import Tree, identifier

# Each kind of stimulus, with the model's key for each of its attributes.
PULSES = {
    "NrnSquarePulse": (
        "step",
        {"start": "step_delay", "duration": "step_duration", "amplitude": "step_amplitude"},
    ),
    "NrnRampPulse": (
        "ramp",
        {
            "start": "ramp_delay",
            "duration": "ramp_duration",
            "from": "ramp_amplitude_start",
            "to": "ramp_amplitude_end",
        },
    ),
}
WAVEFORM, TRAIN = "NrnCurrentPlayStimulus", "NrnNetStimStimulus"


def plain(evaluator: Any, given: Mapping[str, float]) -> tuple[list[Any], list[str]]:
    """The protocols that are one run under known stimuli, and sentences that name the others."""
    kept, lost = [], []
    for protocol in _flattened(evaluator.fitness_protocols.values()):
        try:
            _require_one_run(protocol, evaluator, given)
            for stimulus in protocol.stimuli:
                kind_of(stimulus)
            kept.append(protocol)
        except NotCarried as why:
            lost.append(f"the protocol {protocol.name} is not carried, since {why}")
    return kept, lost


def _flattened(protocols: Iterable[Any]) -> Iterator[Any]:
    from bluepyopt.ephys.protocols import SequenceProtocol

    for each in protocols:
        yield from _flattened(each.protocols) if type(each).run is SequenceProtocol.run else [each]


def kind_of(stimulus: Any) -> str:
    from bluepyopt.ephys import stimuli

    for name in (*PULSES, WAVEFORM, TRAIN):
        if type(stimulus).instantiate is getattr(stimuli, name).instantiate:
            return name
    raise NotCarried(f"its stimulus {type(stimulus).__name__} has code of its own")


def _require_one_run(protocol: Any, evaluator: Any, given: Mapping[str, float]) -> None:
    from bluepyopt.ephys.protocols import SweepProtocol

    inherits = all(
        getattr(type(protocol), name, None) is getattr(SweepProtocol, name)
        for name in ("instantiate", "_run_func")
    )
    if not inherits or not (
        type(protocol).run is SweepProtocol.run
        or session.in_a_copy(lambda: _only_passes_on(protocol, evaluator, given))
    ):
        raise NotCarried(f"{type(protocol).__name__} has code of its own")


def _only_passes_on(protocol: Any, evaluator: Any, given: Mapping[str, float]) -> bool:
    """Whether its own run() leaves the work to BluePyOpt's, once, and hands the responses back."""
    from bluepyopt.ephys.protocols import SweepProtocol

    def described(one: Any, parameters: Mapping[str, float]) -> object:
        return (
            id(one),
            [(id(each), copy.copy(vars(each))) for each in one.stimuli],
            dict(parameters),
        )

    responses = {recording.name: object() for recording in protocol.recordings}
    calls, expected = [], described(protocol, given)

    def run(self: Any, cell_model: Any, param_values: Any, **_: Any) -> dict[str, object]:
        calls.append(described(self, param_values))
        return dict(responses)

    try:
        with patch.object(SweepProtocol, "run", run):
            returned = evaluator.run_protocol(protocol, dict(given))
        return calls == [expected] and dict(returned) == responses
    except Exception:
        # It looked into the responses, and so depends on them.
        return False


@dataclass
class Sweeps:
    tree: Tree
    mechanisms: Mapping[str, Mechanism]
    evaluator: Any
    constants: dict[str, float] = field(default_factory=dict)
    stimuli: dict[object, dict[str, Any]] = field(default_factory=dict)
    probes: dict[str, str] = field(default_factory=dict)
    sweeps: list[dict[str, Any]] = field(default_factory=list)
    recordings: dict[str, tuple[dict[str, Any], str]] = field(default_factory=dict)
    """The sweep and the probe of each, by BluePyOpt's name."""
    switches: dict[str, str] = field(default_factory=dict)
    """For each NetCon of a stimulus, the constant that is 1 in its sweeps."""
    lost: list[str] = field(default_factory=list)

    def add(self, protocol: Any) -> None:
        name = re.sub(r"[^A-Za-z0-9_+.-]", "_", str(protocol.name))[:60] or "sweep"
        while name.lower() in (each["name"].lower() for each in self.sweeps):
            name = f"{name[:56]}_{len(self.sweeps)}"
        sweep = {"name": name, "duration": float(protocol.total_duration), "set": {}}
        self.sweeps.append(sweep)
        used: Counter[object] = Counter()
        for stimulus in protocol.stimuli:
            self._stimulus(stimulus, sweep["set"], used)
        for recording in protocol.recordings:
            try:
                self.recordings[recording.name] = sweep, self._probe(recording)
            except NotCarried as why:
                self.lost.append(f"the recording {recording.name} is not carried, since {why}")

    def _place(self, location: Any) -> str:
        icell = self.evaluator.cell_model.icell
        return self.tree.place(location.instantiate(sim=self.evaluator.sim, icell=icell))

    def _stimulus(self, stimulus: Any, given: Any, used: Counter[object]) -> None:
        kind = kind_of(stimulus)
        if kind == TRAIN:
            netcons = [
                netcon.hname() for each in stimulus.connections.values() for netcon, _ in each
            ]
            switch = self.switches.get(netcons[0]) if netcons else None
            switch = switch or self._constant(f"train{len(self.constants)}_on")
            self.switches |= dict.fromkeys(netcons, switch)
            given[switch] = 1
            return
        at = self._place(stimulus.location)
        if kind == WAVEFORM:
            switch = self._constant(f"waveform{len(self.stimuli)}_on")
            played = {"times": list(stimulus.time_points), "values": list(stimulus.current_points)}
            self.stimuli[switch] = {"kind": "waveform", "at": at, **played, "scale": switch}
            given[switch] = 1
            return
        ours, attributes = PULSES[kind]
        # A protocol's second step at a place, such as a holding current, is a second stimulus.
        used[ours, at] += 1
        slot = ours, at, used[ours, at]
        if slot not in self.stimuli:
            named = {key: self._constant(f"{ours}{len(self.stimuli)}_{key}") for key in attributes}
            self.stimuli[slot] = {"kind": ours, "at": at, **named}
        for key, attribute in attributes.items():
            given[self.stimuli[slot][key]] = float(getattr(stimulus, attribute))

    def _constant(self, name: str) -> str:
        self.constants[name] = 0
        return name

    def _probe(self, recording: Any) -> str:
        from bluepyopt.ephys import locations, recordings

        if type(recording).instantiate is not recordings.CompRecording.instantiate:
            raise NotCarried(f"{type(recording).__name__} has code of its own")
        try:
            probe = f"{self._place(recording.location)}.{self._variable(recording.variable)}"
        except locations.EPhysLocInstantiateException as error:
            raise NotCarried(f"its place is not in the cell: {error}") from None
        for name, known in self.probes.items():
            if known == probe:
                return name
        name = identifier(str(recording.location.name)) or "probe"
        name += "" if recording.variable == "v" else f"_{identifier(recording.variable)}"
        while name in self.probes or name in ("t", "v"):
            name += "_"
        self.probes[name] = probe
        return name

    def _variable(self, name: str) -> str:
        known = {"v": "v"}
        for kind, own in self.mechanisms.items():
            known |= {str(values.Variable(kind, each)): f"{own.name}.{each}" for each in own.states}
            known |= {
                x: x for ion in own.ions for x in (f"i{ion}", f"e{ion}", f"{ion}i", f"{ion}o")
            }
        if name not in known:
            raise NotCarried(f"the model has no probe for {name}")
        return known[name]
