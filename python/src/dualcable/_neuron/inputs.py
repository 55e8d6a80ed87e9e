"""Point processes, and the NetCons that drive them."""

import math
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from dualcable._neuron import values
from dualcable._neuron.mechanisms import OBSERVERS, Mechanism
from dualcable._neuron.session import Hoc, hoc
from dualcable._neuron.tree import Tree
from dualcable._neuron.values import Variable

# The model's own, at which a compartment's spikes are those of its net_event. In mV.
DEFAULT_THRESHOLD = -10.0


@dataclass
class Connection:
    """A NetCon. Its spikes come from `train` or `place`."""

    name: str
    values: dict[str, float]
    """Its delay and weight, and any further weights as weight[1] and so on."""
    train: dict[str, Any] | None = None
    """The keys of a [[spike_source]], in NEURON's time."""
    place: tuple[str, float] | None = None
    """Where in the model a threshold is watched, and that threshold."""
    is_replayed: bool = False
    """Whether `train` was recorded from one run of a source that is not carried."""
    is_queued: bool = False
    """Whether `train` holds arrivals, to which the delay is not added."""


@dataclass
class Point:
    """A point process."""

    name: str
    """NEURON's, such as IClamp[0]."""
    kind: str
    place: str
    values: dict[str, float]
    connections: list[Connection] = field(default_factory=list)


def kind_of(thing: Hoc) -> str:
    return str(thing.hname()).partition("[")[0]


def named(name: str) -> Hoc:
    """The object that NEURON calls so."""
    kind, _, number = name.rstrip("]").partition("[")
    return getattr(hoc(), kind)[int(number)]


def segment_of(point: Hoc) -> Hoc:
    """None for an artificial cell, and for a point process that is in no section."""
    return point.get_segment() if hasattr(point, "has_loc") and point.has_loc() else None


def points_in(section: Hoc) -> Iterator[Hoc]:
    """Each once, although a node where sections meet is in several."""
    for segment in section.allseg():
        for point in segment.point_processes():
            own = point.get_segment()
            is_here = own.sec == section and (segment.x in (0, 1)) == (own.x in (0, 1))
            if is_here and kind_of(point) not in OBSERVERS:
                yield point


def point_processes(tree: Tree) -> Iterator[Hoc]:
    return (point for section in tree.sections for point in points_in(section))


def netcons() -> list[Hoc]:
    """Those that can deliver a spike."""
    return [each for each in hoc().List("NetCon") if each.syn() is not None and each.active()]


def watched(netcon: Hoc) -> tuple[Hoc, float]:
    """The section in which it watches a variable, if any, and x if that is the voltage."""
    h = hoc()
    x = netcon.preloc()
    if x == -1:
        return None, x
    section = h.cas()
    h.pop_section()
    return section, x


def read(tree: Tree, mechanisms: Mapping[str, Mechanism]) -> dict[str, Point]:
    """Those of the given mechanisms by name, without what drives them."""
    points = {}
    # Finding out that a variable is GLOBAL is slow, so the first of each kind answers for all.
    shared: dict[str, dict[str, float | None]] = {}
    for point in sorted(
        point_processes(tree), key=lambda each: (kind_of(each), hoc().object_id(each, 1))
    ):
        kind = kind_of(point)
        if kind not in mechanisms:
            continue
        if kind not in shared:
            shared[kind] = {
                name: values.read(point, Variable(kind, name), is_point=True)
                for name in mechanisms[kind].defaults
                if not hasattr(point, name.partition("[")[0])
            }
        found = {
            name: shared[kind][name]
            if name in shared[kind]
            else values.read(point, Variable(kind, name), is_point=True)
            for name in mechanisms[kind].defaults
        }
        shown = {name: value for name, value in found.items() if value is not None}
        points[point.hname()] = Point(point.hname(), kind, tree.place(point.get_segment()), shown)
    return points


def queued() -> dict[str, list[float]]:
    """The arrivals that are on their way, by NetCon."""
    h = hoc()
    times, owners = h.Vector(), h.List()
    h.CVode().event_queue_info(2, times, owners)
    found: dict[str, list[float]] = {}
    for time, owner in zip(times, owners, strict=True):
        found.setdefault(owner.hname(), []).append(time)
    return found


class Drive:
    """Finds the spikes that drive the points. It is made before NEURON is initialised."""

    def __init__(self, tree: Tree, mechanisms: Mapping[str, Mechanism], undo: ExitStack) -> None:
        self._tree = tree
        self._mechanisms = mechanisms
        self._heard: dict[str, Hoc] = {}
        self._early: dict[str, list[float]] = {}
        self._queued: dict[str, list[float]] = {}
        self._targets = {each.syn().hname() for each in netcons()}
        own: set[str] = set()
        for netcon in hoc().List("NetCon"):
            segment = None if netcon.syn() is None else segment_of(netcon.syn())
            is_ours = segment is not None and segment.sec in tree.index
            if is_ours and _has_source(netcon) and self._place(netcon) is None:
                self._heard[netcon.hname()] = _listen(netcon, own, undo)
        # What arrives at t = 0 has left the queue when finitialize returns.
        self._handler = hoc().FInitializeHandler(1, lambda: setattr(self, "_early", queued()))
        undo.callback(delattr, self, "_handler")

    def connect(self, points: Mapping[str, Point]) -> None:
        """Gives the points their connections, just after NEURON is initialised."""
        self._queued = queued()
        for name, times in self._early.items() if hoc().t == 0 else ():
            self._queued.setdefault(name, []).extend(time for time in times if time <= 0)
        for netcon in netcons():
            if (point := points.get(netcon.syn().hname())) is not None:
                given = {"weight": netcon.weight[0], "delay": netcon.delay}
                further = self._mechanisms[point.kind].weights
                given |= {f"weight[{i}]": netcon.weight[i] for i in further}
                point.connections.append(self._from_source(netcon, given))

    def _place(self, netcon: Hoc) -> tuple[str, float] | None:
        if (source := netcon.pre()) is not None:
            segment = segment_of(source)
            own = self._mechanisms.get(kind_of(source))
            is_carried = own is not None and own.has_events and segment is not None
            if is_carried and segment.sec in self._tree.index:
                return self._tree.place(segment), DEFAULT_THRESHOLD
            return None
        section, x = watched(netcon)
        if section is None or section not in self._tree.index or x < 0:
            return None
        return self._tree.place(section(x)), netcon.threshold

    def _from_source(self, netcon: Hoc, given: dict[str, float]) -> Connection:
        connection, source = Connection(netcon.hname(), given), netcon.pre()
        if source is not None and kind_of(source) == "NetStim" and self._is_regular(source):
            if source.start >= 0 and source.number > 0:
                length = math.ceil(source.number) * source.interval
                timing = {"start": source.start, "interval": source.interval, "duration": length}
                connection.train = {"kind": "regular"} | timing
        else:
            connection.place = self._place(netcon)
            connection.is_replayed = connection.place is None and netcon.hname() in self._heard
        return connection

    def _is_regular(self, source: Hoc) -> bool:
        return source.noise == 0 and source.hname() not in self._targets

    def finish(self, points: Mapping[str, Point], origin: float) -> None:
        """After the run, fills in what was heard and what was on its way at the origin."""
        for point in points.values():
            for each in list(point.connections):
                heard = list(self._heard.get(each.name, ()))
                if each.is_replayed:
                    each.train = {"times": heard}
                # A spike that left at the origin is in its train already.
                again = [t + each.values["delay"] for t in heard if abs(t - origin) < 1e-9]
                arrivals = sorted(t for t in self._queued.get(each.name, ()) if t not in again)
                if each.place is None and each.train is None:
                    point.connections.remove(each)
                if arrivals:
                    train = {"times": arrivals}
                    point.connections.append(
                        Connection(each.name, each.values, train, is_queued=True)
                    )


def _has_source(netcon: Hoc) -> bool:
    return netcon.pre() is not None or watched(netcon)[0] is not None or netcon.srcgid() >= 0


def _listen(netcon: Hoc, own: set[str], undo: ExitStack) -> Hoc:
    """All NetCons of one source share one recording. The user's may hold other sources too."""
    before = netcon.get_recordvec()
    if before is not None and before.hname() in own:
        return before
    netcon.record(vector := hoc().Vector())
    own.add(vector.hname())
    undo.callback(netcon.record, *([] if before is None else [before]))
    return vector
