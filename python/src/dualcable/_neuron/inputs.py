"""Point processes, and the spikes and waveforms that drive them."""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, redirect_stdout
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dualcable._engine import Array
from dualcable._neuron import values
from dualcable._neuron.mechanisms import ELECTRODES, OBSERVERS, Mechanism
from dualcable._neuron.session import Hoc, advance, hoc
from dualcable._neuron.tree import Tree
from dualcable._neuron.values import Variable

# What a Vector may play into, and the variable that shows what each step made of it.
PLAYED = {"IClamp": ("amp", "i"), "SEClamp": ("amp1", "vc")}


@dataclass
class Connection:
    """A NetCon. Its spikes come from one of the last three."""

    name: str
    weight: float
    delay: float
    train: dict[str, Any] | None = None
    """The keys of a [[spike_source]]."""
    place: tuple[str, float] | None = None
    """Where on this cell a threshold is watched, and that threshold."""
    is_replayed: bool = False
    """Whether `train` was recorded from one run of a source that is not carried."""


@dataclass
class Point:
    """A point process."""

    name: str
    """NEURON's, such as IClamp[0]."""
    kind: str
    place: str
    values: dict[str, float]
    connections: list[Connection] = field(default_factory=list)
    waveform: dict[str, list[float]] | None = None
    """What a Vector plays into a clamp's amplitude, in the model's time."""


def kind_of(thing: Hoc) -> str:
    return str(thing.hname()).partition("[")[0]


def point_processes(tree: Tree) -> Iterator[Hoc]:
    """Each once, although a node where sections meet is in several."""
    for section in tree.sections:
        for segment in section.allseg():
            for point in segment.point_processes():
                own = point.get_segment()
                at_end = segment.x in (0, 1)
                is_here = own.sec == section and at_end == (own.x in (0, 1))
                if is_here and kind_of(point) not in OBSERVERS:
                    yield point


def read(tree: Tree, mechanisms: Mapping[str, Mechanism]) -> dict[str, Point]:
    """Those of the given mechanisms by name, without what drives them."""
    points = {}
    for point in sorted(
        point_processes(tree), key=lambda each: (kind_of(each), hoc().object_id(each, 1))
    ):
        kind = kind_of(point)
        if kind in mechanisms:
            found = {
                name: values.read(point, Variable(kind, name), is_point=True)
                for name in mechanisms[kind].defaults
            }
            shown = {name: value for name, value in found.items() if value is not None}
            points[point.hname()] = Point(
                point.hname(), kind, tree.place(point.get_segment()), shown
            )
    return points


class Drive:
    """Finds what drives the points. It is made just after NEURON is initialised."""

    def __init__(self, tree: Tree, points: dict[str, Point]) -> None:
        h = hoc()
        self._points = points
        self._replayed: list[tuple[Hoc, Connection]] = []
        with redirect_stdout(io.StringIO()) as listing:
            h.CVode().print_event_queue()
        self.has_plays = bool(
            re.search(r"PlayRecordEvent \S+ (?!PlayRecord\b)", listing.getvalue())
        )
        self.has_hoc_events = "HocEvent" in listing.getvalue()
        self._clamps = [
            each for each in point_processes(tree) if self.has_plays and kind_of(each) in ELECTRODES
        ]
        times, owners = h.Vector(), h.List()
        h.CVode().event_queue_info(2, times, owners)
        queued: dict[str, list[float]] = {}
        for time, owner in zip(times, owners, strict=True):
            queued.setdefault(owner.hname(), []).append(time)
        netcons = [each for each in h.List("NetCon") if each.syn() is not None and each.active()]
        self._targets = {each.syn().hname() for each in netcons}
        for netcon in netcons:
            point = points.get(netcon.syn().hname())
            if point is not None:
                if netcon.hname() in queued:
                    train = {"times": sorted(queued[netcon.hname()])}
                    point.connections.append(Connection(netcon.hname(), netcon.weight[0], 0, train))
                point.connections += self._from_source(tree, netcon)

    def _from_source(self, tree: Tree, netcon: Hoc) -> list[Connection]:
        connection = Connection(netcon.hname(), netcon.weight[0], netcon.delay)
        source = netcon.pre()
        segment = netcon.preseg() if source is None else None
        if source is None and segment is None and not netcon.valid():
            return []
        if segment is not None and segment.sec in tree.index:
            connection.place = tree.place(segment), netcon.threshold
        elif (
            source is not None
            and kind_of(source) == "NetStim"
            and source.noise == 0
            and source.hname() not in self._targets
        ):
            if source.start < 0 or source.number <= 0:
                return []
            length = np.ceil(source.number) * source.interval
            regular = {
                "start": source.start,
                "interval": source.interval,
                "duration": float(length),
            }
            connection.train = {"kind": "regular"} | regular
        else:
            connection.is_replayed = True
            self._replayed.append((netcon, connection))
        return [connection]

    def record(self, duration: float, initialise: Callable[[], None]) -> None:
        """Runs NEURON once, if some spikes or waveforms can be known in no other way."""
        if not self._replayed and not self._clamps:
            return
        h = hoc()
        with ExitStack() as undo:
            spikes = [self._listen(netcon, undo) for netcon, _ in self._replayed]
            played = [
                [
                    h.Vector().record(each, getattr(each, f"_ref_{name}"))
                    for name in PLAYED[kind_of(each)]
                ]
                for each in self._clamps
            ]
            initialise()
            advance(h.t + duration)
            for (netcon, connection), times in zip(self._replayed, spikes, strict=True):
                connection.train = {"times": list(times)}
                if not len(times):
                    self._points[netcon.syn().hname()].connections.remove(connection)
        samples = round(duration / h.dt) + 1
        for clamp, (given, trace) in zip(self._clamps, played, strict=True):
            if given.min() != given.max():
                self._points[clamp.hname()].waveform = _waveform(np.array(trace)[-samples:], h.dt)

    def _listen(self, netcon: Hoc, undo: ExitStack) -> Hoc:
        """All NetCons of one source share one recording, which may be the user's."""
        if netcon.get_recordvec() is None:
            netcon.record(vector := hoc().Vector())
            undo.callback(netcon.record)
            return vector
        return netcon.get_recordvec()

    def replay(self, undo: ExitStack) -> None:
        """Puts the recorded spikes in the place of their sources, after NEURON is initialised."""
        for netcon, connection in self._replayed:
            netcon.active(False)
            undo.callback(netcon.active, True)
            stand_in = hoc().NetCon(None, netcon.syn(), 0, 0, connection.weight)
            undo.callback(stand_in.active, False)
            for time in (connection.train or {})["times"]:
                if time >= hoc().t:
                    stand_in.event(time + connection.delay)


def _waveform(trace: Array, dt: float) -> dict[str, list[float]]:
    """Sample i is what step i - 1 used, so it belongs in that step's middle."""
    levels = np.concatenate([trace[1:2], trace[1:], trace[-1:]])
    times = np.concatenate([[0], (np.arange(len(trace) - 1) + 0.5) * dt, [(len(trace) - 1) * dt]])
    bends = np.abs(np.diff(np.diff(levels) / np.diff(times))) * dt > 1e-9 * np.abs(levels).max()
    kept = np.concatenate([[True], bends, [True]])
    return {"times": np.round(times[kept], 9).tolist(), "values": levels[kept].tolist()}
