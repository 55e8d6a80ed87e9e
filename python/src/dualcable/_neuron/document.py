"""The keys of the model file for a snapshot."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from dualcable._neuron.inputs import Connection, Point
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.paint import Key, Painter, nest, parameter_key
from dualcable._neuron.parameters import Parameter, Term, term
from dualcable._neuron.regions import Regions
from dualcable._neuron.snapshot import Snapshot
from dualcable._neuron.tree import END_DIAMETER, END_LENGTH
from dualcable._neuron.values import Variable


def document(
    snapshot: Snapshot,
    mechanisms: Mapping[str, Mechanism],
    regions: Regions,
    parameters: Sequence[Parameter],
    probed: str,
) -> dict[str, Any]:
    """In the order in which a reader wants them, with the long list of sections last."""
    inputs = _Inputs(snapshot, mechanisms, parameters)
    cell: dict[str, Any] = {
        "regions": regions.table(),
        "paint": Painter(snapshot, mechanisms, regions, parameters).paints(),
        "sections": snapshot.sections + list(inputs.ends.values()),
    }
    keys = {
        "parameters": {each.name: each.entry for each in parameters},
        "constants": inputs.constants,
        "run": snapshot.run,
        "probes": {"v": f"{probed}.v"},
        "detector": [{"at": probed, "threshold": -10}],
        "stimulus": inputs.stimuli,
        "spike_source": inputs.sources,
        "synapse": inputs.synapses,
        "function_tables": {
            mechanisms[name].name: own
            for name, own in snapshot.tables.items()
            if name in mechanisms
        },
        "cell": [{key: value for key, value in cell.items() if value}],
    }
    return {key: value for key, value in keys.items() if value}


class _Inputs:
    def __init__(
        self,
        snapshot: Snapshot,
        mechanisms: Mapping[str, Mechanism],
        parameters: Sequence[Parameter],
    ) -> None:
        self.constants: dict[str, float] = {}
        self.stimuli: list[dict[str, Any]] = []
        self.sources: list[dict[str, Any]] = []
        self.synapses: list[dict[str, Any]] = []
        self.ends: dict[str, dict[str, Any]] = {}
        self._snapshot = snapshot
        self._parameters = parameters
        for point in snapshot.points.values():
            terms = {
                name: term(parameters, Variable(point.kind, name), point.name, value)
                for name, value in point.values.items()
            }
            if point.kind == "IClamp":
                self._current_clamp(point, terms)
            elif point.kind == "SEClamp":
                self._voltage_clamp(point, terms)
            elif point.kind in mechanisms:
                self._other(point, terms, mechanisms[point.kind])

    def _at(self, place: str) -> str:
        """NEURON has a node at each end of a section, behind half a segment's resistance."""
        found = re.fullmatch(r"(.*)\(([01])\)", place)
        if found is None:
            return place
        name = f"end{found[2]}_of_{found[1]}"
        shape = {"length": END_LENGTH, "diameter": END_DIAMETER, "compartments": 1}
        self.ends[name] = {"name": name, "region": "ends", "parent": place} | shape
        return f"{name}(0.5)"

    def _time(self, in_neuron: Term) -> Term:
        origin = self._snapshot.origin
        if isinstance(in_neuron, str):
            return f"({in_neuron}) - ({origin!r})" if origin else in_neuron
        return in_neuron - origin

    def _train(self, train: dict[str, Any]) -> dict[str, Any]:
        """In the model's time, and without the spikes before it."""
        origin = self._snapshot.origin
        if not origin:
            return train
        if "times" in train:
            return {"times": [time - origin for time in train["times"] if time >= origin]}
        past = train["interval"] * max(0, math.ceil((origin - train["start"]) / train["interval"]))
        rest = {"start": train["start"] + past - origin, "duration": train["duration"] - past}
        return train | rest if rest["duration"] > 0 else {"times": []}

    def _current_clamp(self, point: Point, terms: dict[str, Term]) -> None:
        if point.waveform is not None:
            self.stimuli.append({"kind": "waveform", "at": self._at(point.place), **point.waveform})
            return
        amplitude = terms["amp"]
        if not isinstance(amplitude, str):
            # With a name, a sweep can set it.
            name = re.sub(r"\W", "", point.name) + "_amp"
            self.constants[name], amplitude = amplitude, name
        timing = {
            "start": self._time(terms["del"]),
            "duration": terms["dur"],
            "amplitude": amplitude,
        }
        self.stimuli.append({"kind": "step", "at": self._at(point.place), **timing})

    def _voltage_clamp(self, point: Point, terms: dict[str, Term]) -> None:
        head = {"kind": "voltage_clamp", "resistance": terms["rs"]}
        levels = [{"duration": terms[f"dur{i}"], "voltage": terms[f"amp{i}"]} for i in "123"]
        start = {"start": self._time(0.0)} if self._snapshot.origin else {}
        if point.waveform is not None:
            played = _until(point.waveform, point.values["dur1"] - self._snapshot.origin)
            self.stimuli += [{**head, "at": self._at(point.place), **each} for each in played]
            start = {"start": self._time(levels.pop(0)["duration"])}
        levels = [level for level in levels if level["duration"] != 0]
        if levels:
            self.stimuli.append({**head, "at": self._at(point.place), **start, "levels": levels})

    def _other(self, point: Point, terms: dict[str, Term], mechanism: Mechanism) -> None:
        entries: dict[Key, Term] = {
            parameter_key(name): value
            for name, value in terms.items()
            if value != mechanism.defaults[name]
        }
        for pointer, target in self._snapshot.links.get(point.name, {}).items():
            entries["links", pointer] = target
        setup = {"mechanism": mechanism.name, **nest(entries)}
        # A stand-in for an end has no ions, so a mechanism that uses any stays in the segment.
        at = point.place if mechanism.ions else self._at(point.place)
        if not point.connections:
            self.stimuli.append({"at": at, **setup})
        for each in point.connections:
            strength = {
                key: term(self._parameters, Variable("NetCon", key), each.name, now)
                for key, now in (("weight", each.weight), ("delay", each.delay))
            }
            self.synapses.append({**self._source(each), "to": at, **strength, **setup})

    def _source(self, connection: Connection) -> dict[str, Any]:
        if connection.place is not None:
            return {"from": self._at(connection.place[0]), "threshold": connection.place[1]}
        train = self._train(connection.train or {})
        for source in self.sources:
            if source == {"name": source["name"], **train}:
                return {"from": source["name"]}
        self.sources.append({"name": f"train{len(self.sources)}", **train})
        return {"from": self.sources[-1]["name"]}


def _until(waveform: Mapping[str, list[float]], end: float) -> list[dict[str, list[float]]]:
    """The part of a waveform before a time, if there is one."""
    count = sum(time < end for time in waveform["times"])
    times, levels = waveform["times"][:count], waveform["values"][:count]
    return [{"times": [*times, end], "values": [*levels, levels[-1]]}] if count else []
