"""The keys of the model file for a snapshot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dualcable._attachments import FOLDER, Attachments, detach
from dualcable._neuron.inputs import DEFAULT_THRESHOLD
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.paint import Painter
from dualcable._neuron.parameters import Parameter
from dualcable._neuron.point_keys import PointKeys
from dualcable._neuron.regions import Regions
from dualcable._neuron.snapshot import Snapshot
from dualcable._neuron.tree import FIRST_CELL, Tree
from dualcable._source import Source
from dualcable._toml import to_toml


@dataclass(frozen=True)
class Writer:
    tree: Tree
    mechanisms: Mapping[str, Mechanism]
    regions: Mapping[str, Regions]
    mod_files: Mapping[str, str]
    """Their text, by name."""

    def probes(self) -> dict[str, str]:
        """One in each cell."""
        return {
            "v" if cell == FIRST_CELL else cell: f"{self.tree.place(segment)}.v"
            for cell, segment in self.tree.probed.items()
        }

    def keys(
        self, snapshot: Snapshot, parameters: Sequence[Parameter], given: Mapping[str, Any]
    ) -> dict[str, Any]:
        """With the user's. They are in the order in which a reader wants them."""
        attached = PointKeys(self.tree, snapshot, self.mechanisms, parameters)
        paints = {
            cell: Painter(snapshot, self.mechanisms, regions, parameters, attached.at).paints()
            for cell, regions in self.regions.items()
        }
        imported = {
            "parameters": {each.name: each.entry for each in parameters},
            "constants": {} if "stimulus" in given else attached.constants,
            "run": snapshot.run,
            "coarse_settle": snapshot.coarse_settle,
            "probes": self.probes(),
            "detector": [
                {"at": self.tree.place(each), "threshold": DEFAULT_THRESHOLD}
                for each in self.tree.probed.values()
            ],
            "stimulus": attached.stimuli,
            "spike_source": attached.sources,
            "synapse": attached.synapses,
            "function_tables": {
                self.mechanisms[kind].name: own for kind, own in snapshot.tables.items()
            },
            "mod_options": self._options(snapshot, attached.kept),
        }
        keys = _merged(imported, _in_first_cell(given) if len(self.tree.cells) > 1 else given)
        if attached.wiring:
            keys["stimulus"] = [*keys["stimulus"], *attached.wiring]
        keys["cell"] = [self._cell(cell, snapshot, paints[cell], attached) for cell in paints]
        return {key: value for key, value in keys.items() if key in given or value}

    def source(self, keys: Mapping[str, Any]) -> Source:
        texts = dict(self.mod_files)
        files = {"mod_files": [FOLDER + name for name in texts]} if texts else {}
        text = to_toml({"format": 1, **files} | detach(keys, texts))
        attached = Attachments(texts) if texts else None
        return Source(Path.cwd(), None, text, {}, (), None, attached)

    def _cell(
        self, name: str, snapshot: Snapshot, paints: list[dict[str, Any]], attached: PointKeys
    ) -> dict[str, Any]:
        keys = {
            "name": name if len(self.tree.cells) > 1 else "",
            "regions": self.regions[name].table(),
            "paint": paints,
            "sections": [snapshot.sections[i] for i in self.tree.cells[name]]
            + list(attached.ends[name].values()),
        }
        return {key: value for key, value in keys.items() if value}

    def _options(self, snapshot: Snapshot, kept: Mapping[str, set[str]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for kind, mechanism in self.mechanisms.items():
            own: dict[str, Any] = {"keep": sorted(kept[kind])} if kind in kept else {}
            if snapshot.origin and mechanism.reads_time:
                own["time_offset"] = snapshot.origin
            found |= {mechanism.name: own} if own else {}
        return found


def _merged(imported: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    keys = dict(imported)
    for key, value in given.items():
        is_table = isinstance(value, Mapping) and isinstance(keys.get(key, {}), Mapping)
        keys[key] = {**keys.get(key, {}), **value} if is_table else value
    if isinstance(keys["stimulus"], Mapping):
        keys["stimulus"] = [keys["stimulus"]]
    run = given.get("run", {})
    is_default = isinstance(run, Mapping) and "sliding_grid" not in run
    if is_default and ("homeostasis" in given or run.get("sensitivities") == "local"):
        keys["run"] = {key: x for key, x in keys["run"].items() if key != "sliding_grid"}
    return keys


def _in_first_cell(given: Any, key: str = "") -> Any:
    """The user's keys, in which a place that names no cell is in the one that was asked for."""
    if isinstance(given, Mapping):
        own = {
            name: _in_first_cell(x, "at" if key == "probes" else name) for name, x in given.items()
        }
        return {"cell": FIRST_CELL, **own} if key == "at" else own
    if isinstance(given, list | tuple) and key not in ("data", "t", "times", "values"):
        return [_in_first_cell(each, key) for each in given]
    if isinstance(given, str) and key in ("at", "from", "to", "between"):
        section, bracket, _ = given.partition("(")
        return f"{FIRST_CELL}.{given}" if bracket and "." not in section else given
    return given
