"""The model's stimuli and synapses, for a snapshot's point processes and played variables."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from dualcable._neuron import plays
from dualcable._neuron.inputs import Connection, Point
from dualcable._neuron.mechanisms import ELECTRODES, Mechanism
from dualcable._neuron.paint import Key, nest, parameter_key
from dualcable._neuron.parameters import Parameter, Term, term
from dualcable._neuron.plays import Spot, Waveform
from dualcable._neuron.snapshot import Snapshot
from dualcable._neuron.tree import END_DIAMETER, END_LENGTH, FIRST_CELL, Tree, identifier
from dualcable._neuron.values import Variable

# A played variable keeps its first and last values for this long. In ms.
FOR_EVER = 1e12


class PointKeys:
    def __init__(
        self,
        tree: Tree,
        snapshot: Snapshot,
        mechanisms: Mapping[str, Mechanism],
        parameters: Sequence[Parameter],
    ) -> None:
        self.constants: dict[str, float] = {}
        self.stimuli: list[dict[str, Any]] = []
        self.wiring: list[dict[str, Any]] = []
        """The entries of [[stimulus]] that belong to the cells, such as graded synapses."""
        self.sources: list[dict[str, Any]] = []
        self.synapses: list[dict[str, Any]] = []
        self.ends: dict[str, dict[str, dict[str, Any]]] = {cell: {} for cell in tree.cells}
        self.kept = {kind: set(names) for kind, names in snapshot.links.kept.items()}
        self._snapshot = snapshot
        self._mechanisms = mechanisms
        self._parameters = parameters
        self._trains: dict[str, str] = {}
        self._played: dict[int | str, dict[Spot, Waveform]] = {}
        for spot, waveform in snapshot.waveforms.items():
            self._played.setdefault(spot.owner, {})[spot] = waveform
            if isinstance(spot.owner, int):
                self._play(tree.place(spot.in_neuron(tree)), self._spelled(spot.variable), waveform)
        for point in snapshot.points.values():
            terms = {
                name: self._term(Variable(point.kind, name), point.name, value)
                for name, value in point.values.items()
            }
            if point.kind == "IClamp":
                self._current_clamp(point, terms)
            elif point.kind in ELECTRODES:
                self._voltage_clamp(point, terms)
            else:
                self._other(point, terms, mechanisms[point.kind])

    def at(self, place: str) -> str:
        """NEURON has a node at each end of a section, behind half a segment's resistance."""
        found = re.fullmatch(r"((.*)\.)?((.*)\(([01])\))", place)
        if found is None:
            return place
        name = f"end{found[5]}_of_{found[4]}"
        shape = {"length": END_LENGTH, "diameter": END_DIAMETER, "compartments": 1}
        section = {"name": name, "region": "ends", "parent": found[3]} | shape
        self.ends[found[2] or FIRST_CELL][name] = section
        return f"{found[1] or ''}{name}(0.5)"

    def _term(self, variable: Variable, owner: str, now: float) -> Term:
        given = self._snapshot.formulas.get((variable, owner))
        return given[0] if given else term(self._parameters, variable, owner, now)

    def _spelled(self, variable: Variable) -> str:
        own = self._mechanisms.get(variable.mechanism)
        return variable.name if own is None else f"{own.name}.{variable.name}"

    def _play(self, at: str, variable: str, played: Waveform) -> None:
        times, levels = played["times"], played["values"]
        held = {"times": [-FOR_EVER, *times, FOR_EVER], "values": [levels[0], *levels, levels[-1]]}
        self.wiring.append({"kind": "play", "at": at, "variable": variable, **held})

    def _time(self, in_neuron: Term) -> Term:
        origin = self._snapshot.origin
        if isinstance(in_neuron, str):
            return f"({in_neuron}) - ({origin!r})" if origin else in_neuron
        return in_neuron - origin

    def _part(self, point: Point, name: str, start: float, length: float) -> list[Waveform]:
        """What is played into a clamp's variable while that counts, if anything."""
        played = self._played[point.name][Spot(Variable(point.kind, name), point.name)]
        start -= self._snapshot.origin
        part = plays.between(played, start, start + length)
        return [] if part is None else [part]

    def _current_clamp(self, point: Point, terms: dict[str, Term]) -> None:
        if point.name in self._played:
            for part in self._part(point, "amp", point.values["del"], point.values["dur"]):
                self.stimuli.append({"kind": "waveform", "at": self.at(point.place), **part})
            return
        amplitude = terms["amp"]
        if not isinstance(amplitude, str):
            # With a name, a sweep can set it.
            name = re.sub(r"\W", "", point.name) + "_amp"
            self.constants[name], amplitude = amplitude, name
        timing = {"start": self._time(terms["del"]), "duration": terms["dur"]}
        self.stimuli.append(
            {"kind": "step", "at": self.at(point.place), **timing, "amplitude": amplitude}
        )

    def _voltage_clamp(self, point: Point, terms: dict[str, Term]) -> None:
        suffixes, share = ("1", "2", "3"), 1.0
        resistance = terms.get("rs", 0)
        if point.kind == "VClamp":
            # Its amplifier gives gain (command - v) / 2, behind rstim.
            suffixes, gain = ("[0]", "[1]", "[2]"), point.values["gain"]
            share, resistance = gain / (gain + 2), _scaled(terms["rstim"], 2 / (gain + 2))
        head = {"kind": "voltage_clamp", "resistance": resistance}
        played = {spot.variable.name for spot in self._played.get(point.name, ())}
        # Each run of levels that are not played is one stimulus.
        runs: list[tuple[float, list[dict[str, Term]]]] = [(0.0, [])]
        time = 0.0
        for level in suffixes:
            length = point.values[f"dur{level}"]
            if f"amp{level}" in played:
                for part in self._part(point, f"amp{level}", time, length):
                    part["values"] = [share * each for each in part["values"]]
                    self.stimuli.append({**head, "at": self.at(point.place), **part})
                runs.append((time + length, []))
            elif terms[f"dur{level}"] != 0:
                voltage = _scaled(terms[f"amp{level}"], share)
                runs[-1][1].append({"duration": terms[f"dur{level}"], "voltage": voltage})
            time += length
        for time, levels in runs:
            start = {"start": self._time(time)} if self._time(time) else {}
            if levels:
                self.stimuli.append({**head, "at": self.at(point.place), **start, "levels": levels})

    def _other(self, point: Point, terms: dict[str, Term], mechanism: Mechanism) -> None:
        entries: dict[Key, Term] = {
            parameter_key(name): value
            for name, value in terms.items()
            if value != mechanism.defaults[name]
        }
        links = self._snapshot.links.targets.get((point.kind, point.name), {})
        entries |= {("links", pointer): link.spelled(self.at) for pointer, link in links.items()}
        for state in mechanism.states:
            for start in self._snapshot.starts.get((Variable(point.kind, state), point.name), ()):
                # Synapses that stand for one add up, so they share its state.
                entries["initial", state] = start / max(1, len(point.connections))
        # A stand-in for an end has no ions, so a mechanism that uses any stays in the segment.
        at = point.place if mechanism.ions else self.at(point.place)
        is_named = point.name in self._played or point.name in self._snapshot.links.named
        if is_named:
            entries["name",] = identifier(point.name)
        for spot, waveform in self._played.get(point.name, {}).items():
            self._play(at, f"{identifier(point.name)}.{spot.variable.name}", waveform)
        if not point.connections:
            placed = {"at": at, "mechanism": mechanism.name, **nest(entries)}
            (self.wiring if links or is_named else self.stimuli).append(placed)
        for each in point.connections:
            strength, further = self._weights(each, point.kind)
            setup = {"mechanism": mechanism.name, **nest(entries | further)}
            self.synapses.append({**self._source(each), "to": at, **strength, **setup})

    def _weights(self, each: Connection, kind: str) -> tuple[dict[str, Term], dict[Key, Term]]:
        """The synapse's own keys, and the starts of the states that hold further weights."""
        terms = {
            key: self._term(Variable("NetCon", key), each.name, now)
            for key, now in each.values.items()
        }
        further: dict[Key, Term] = {}
        for index, slot in self._mechanisms[kind].weights.items():
            if terms[f"weight[{index}]"] != 0:
                further["initial", slot] = terms[f"weight[{index}]"]
                self.kept.setdefault(kind, set()).add(slot)
        return {
            "weight": terms["weight"],
            "delay": 0 if each.is_queued else terms["delay"],
        }, further

    def _source(self, connection: Connection) -> dict[str, Any]:
        if connection.place is not None:
            return {"from": self.at(connection.place[0]), "threshold": connection.place[1]}
        train = self._train(connection.train or {})
        if repr(train) not in self._trains:
            self._trains[repr(train)] = f"train{len(self.sources)}"
            self.sources.append({"name": self._trains[repr(train)], **train})
        return {"from": self._trains[repr(train)]}

    def _train(self, train: dict[str, Any]) -> dict[str, Any]:
        """In the model's time, and without the spikes before it."""
        origin = self._snapshot.origin
        if "times" in train:
            return {"times": [time - origin for time in train["times"] if time >= origin]}
        past = train["interval"] * max(0, math.ceil((origin - train["start"]) / train["interval"]))
        rest = {"start": train["start"] + past - origin, "duration": train["duration"] - past}
        return train | rest if rest["duration"] > 0 else {"times": []}


def _scaled(value: Term, factor: float) -> Term:
    if factor == 1:
        return value
    return f"({value}) * {factor!r}" if isinstance(value, str) else value * factor
