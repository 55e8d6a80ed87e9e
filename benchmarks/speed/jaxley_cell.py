"""A model as a Jaxley cell, and its trace as a function of its parameters."""

from collections import Counter
from typing import Any

import jax
import jax.numpy as jnp
import jaxley as jx
import numpy as np
from jax import Array

from speed import jaxley_channels
from speed.geometry import Section
from speed.model import Model, Quantity, compartment_at

VOLTAGE_SOLVER = "jaxley.dhs.cpu"
"""On a CPU this is faster than both jax.sparse and jaxley.dhs.gpu."""

# Jaxley joins branches only at far ends, so several that start at the origin need a stub there.
ORIGIN = Section("origin", "", None, [(0, 0, 0, 1), (1e-3, 0, 0, 1)])


class Cell:
    def __init__(self, model: Model) -> None:
        self._model = model
        branches, parents = _branches(model.sections)
        self._compartments = [(s, i) for b in branches for s in b for i in range(s.compartments)]
        sizes = [sum(section.compartments for section in branch) for branch in branches]
        shapes = {size: jx.Branch(jx.Compartment(), size) for size in set(sizes)}
        self._cell = jx.Cell([shapes[size] for size in sizes], parents)
        self._varied: dict[str, list[Quantity]] = {}
        self._set_geometry()
        everywhere = range(len(self._compartments))
        self._set("capacitance", dict.fromkeys(everywhere, model.cm))
        self._set("axial_resistivity", dict.fromkeys(everywhere, model.ra))
        # The pool goes first, so that the channels that read calcium see this step's.
        mechanisms = dict.fromkeys(paint.mechanism for paint in model.paints)
        for mechanism in sorted(mechanisms, key=lambda name: name != "io_ca"):
            self._insert(mechanism)
        self._cell.set("v", model.v_init)
        self._cell.init_states()
        self._at(model.probe).record("v", verbose=False)

    def traces(self, parameters: Array, checkpoints: list[int] | None = None) -> Array:
        """The probe's samples in each sweep. Sweeps are batched, which Jaxley does fastest."""
        model = self._model
        constants = jnp.array(
            [[s.constants[name] for name in model.constants] for s in model.sweeps]
        )

        def run(sweep: Array) -> Array:
            return self._trace(jnp.concatenate([parameters, sweep]), checkpoints)

        return jax.vmap(run)(constants) if len(constants) > 1 else run(constants[0])[None]

    def _trace(self, values: Array, checkpoints: list[int] | None) -> Array:
        model = self._model
        state = stimuli = None
        for key, quantities in self._varied.items():
            state = self._cell.data_set(key, self._resolve(quantities, values), state)
        times = (np.arange(round(model.duration / model.dt)) + 0.5) * model.dt
        for step in model.steps:
            is_on = (times > step.start) & (times < step.start + step.duration)
            current = is_on * self._resolve([step.amplitude], values)
            stimuli = self._at(step.place).data_stimulate(current, stimuli)
        recordings: Array = jx.integrate(
            self._cell,
            param_state=state,
            data_stimuli=stimuli,
            t_max=None if stimuli else model.duration - model.dt / 2,
            delta_t=model.dt,
            voltage_solver=VOLTAGE_SOLVER,
            checkpoint_lengths=checkpoints,
        )
        return recordings[0, :: round(model.sample_interval / model.dt)]

    def _resolve(self, quantities: list[Quantity], values: Array) -> Array:
        names = {name: i for i, name in enumerate(self._model.parameters | self._model.constants)}
        index = np.array([names[q] if isinstance(q, str) else -1 for q in quantities])
        fixed = np.array([0.0 if isinstance(q, str) else q for q in quantities])
        return jnp.where(index >= 0, values[index], fixed)

    def _set_geometry(self) -> None:
        """Fills the columns that Jaxley's own SWC reader does, from the same cones as ours."""
        rows = []
        for section, i in self._compartments:
            size = section.length / section.compartments
            near = section.area_and_load(i * size, (i + 0.5) * size)
            far = section.area_and_load((i + 0.5) * size, (i + 1) * size)
            rows.append((near[0] + far[0], near[1], far[1]))
        self._cell.nodes[["area", "resistive_load_in", "resistive_load_out"]] = rows

    def _insert(self, mechanism: str) -> None:
        channel = jaxley_channels.channel(mechanism)
        reversals = {f"e{ion}": potential for ion, potential in self._model.reversal.items()}
        columns: dict[str, dict[int, Quantity]] = {}
        covered = set()
        for paint in (p for p in self._model.paints if p.mechanism == mechanism):
            rows = [i for i, (section, _) in enumerate(self._compartments) if paint.covers(section)]
            covered.update(rows)
            for name, quantity in (reversals | paint.values).items():
                key = jaxley_channels.key(mechanism, name)
                if key in channel.channel_params:
                    columns.setdefault(key, {}).update(dict.fromkeys(rows, quantity))
        self._cell.select(nodes=sorted(covered)).insert(channel)
        for key, column in columns.items():
            self._set(key, column)

    def _set(self, key: str, column: dict[int, Quantity]) -> None:
        rows = sorted(column)
        quantities = [column[row] for row in rows]
        if any(isinstance(quantity, str) for quantity in quantities):
            self._varied[key] = quantities
        else:
            self._cell.select(nodes=rows).set(key, np.array(quantities, dtype=float))

    def _at(self, place: tuple[str, float]) -> Any:
        rows = [i for i, (section, _) in enumerate(self._compartments) if section.name == place[0]]
        section = self._compartments[rows[0]][0]
        return self._cell.select(nodes=[rows[compartment_at(section, place[1])]])


def _branches(sections: list[Section]) -> tuple[list[list[Section]], list[int]]:
    """Joins sections that follow each other without a fork, and gives each run's parent."""
    children = Counter(section.parent for section in sections)
    branches = [[ORIGIN]] if children[None] > 1 else []
    parents = [-1] * len(branches)
    holder: dict[str | None, int] = {None: len(branches) - 1}
    for section in sections:
        if section.parent and children[section.parent] == 1:
            holder[section.name] = holder[section.parent]
            branches[holder[section.name]].append(section)
        else:
            holder[section.name] = len(branches)
            branches.append([section])
            parents.append(holder[section.parent])
    return branches, parents
