"""Turns the values of each segment into few paints: the usual value, and then the exceptions."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from dualcable._neuron import values
from dualcable._neuron.mechanisms import Mechanism
from dualcable._neuron.parameters import Parameter, Term, term
from dualcable._neuron.regions import Regions
from dualcable._neuron.snapshot import NERNST_ALWAYS, NERNST_AT_START, Snapshot
from dualcable._neuron.values import CM, DIAM, RA, V, Variable

Key: TypeAlias = tuple[str, ...]
"""A paint's key, within any inner tables."""
Row: TypeAlias = Term | tuple[Term, ...]
"""One value for a section, or one for each of its segments."""

# A mechanism's parameter with one of these names goes in the table `parameters`.
TAKEN = {"name", "parameters", "initial", "links", "region", "mechanism", "kind", "at", "from"}
TAKEN |= {"to", "weight", "delay", "threshold", "connect", "probability", "inputs", "seed"}


def parameter_key(name: str) -> Key:
    return ("parameters", name) if name in TAKEN else (name,)


def nest(entries: Mapping[Key, Any]) -> dict[str, Any]:
    nested: dict[str, Any] = {}
    for key, value in entries.items():
        table = nested
        for part in key[:-1]:
            table = table.setdefault(part, {})
        table[key[-1]] = value
    return nested


class Painter:
    """For one cell."""

    def __init__(
        self,
        snapshot: Snapshot,
        mechanisms: Mapping[str, Mechanism],
        regions: Regions,
        parameters: Sequence[Parameter],
        at: Callable[[str], str],
    ) -> None:
        """`at` gives the model's place for one of NEURON's."""
        self._at = at
        self._own = sorted(regions.members["all"])
        inserted = {
            name: sorted(regions.members["all"].intersection(sections))
            for name, sections in snapshot.inserted.items()
        }
        self._inserted = {name: sections for name, sections in inserted.items() if sections}
        self._snapshot = snapshot
        self._mechanisms = mechanisms
        self._regions = regions
        self._parameters = parameters

    def paints(self) -> list[dict[str, Any]]:
        snapshot = self._snapshot
        everywhere = self._own
        cable: dict[Key, dict[int, Row]] = {
            ("cm",): self._rows(CM),
            ("ra",): self._rows(RA),
            ("v_init",): self._rows(V),
            ("diameter_scale",): {i: term(self._parameters, DIAM, i, 1.0) for i in everywhere},
        }
        paints = list(self._merged({}, everywhere, cable, {("diameter_scale",): 1.0}))
        known = {"na", "k", "ca"}.union(*(each.ions for each in self._mechanisms.values()))
        for ion, styles in snapshot.styles.items():
            own = {index: styles[index] for index in everywhere if index in styles}
            paints += self._exceptions({}, self._ion(ion, own)) if ion in known else ()
        for name, sections in self._inserted.items():
            if name in self._mechanisms:
                paints += self._mechanism(name, sections)
        return paints

    def _mechanism(self, name: str, sections: list[int]) -> Iterator[dict[str, Any]]:
        mechanism, snapshot = self._mechanisms[name], self._snapshot
        rows = {
            parameter_key(each.name): self._rows(each)
            for each in snapshot.settings
            if each.mechanism == name
        }
        defaults = {parameter_key(each): value for each, value in mechanism.defaults.items()}
        head: dict[str, Any] = {"mechanism": mechanism.name}
        # These choose the mechanism's equations, so each of its paints must agree on them.
        for key in map(parameter_key, mechanism.constants):
            if key in rows and len(found := set(rows[key].values())) == 1:
                head |= nest(
                    {key: found.pop()} if rows.pop(key)[sections[0]] != defaults[key] else {}
                )
        yield from self._merged(head, sections, rows, defaults)
        yield from self._exceptions(head, self._starts_and_links(name, sections))
        balances = {i: snapshot.balances[i] for i in sections if i in snapshot.balances}
        for variable, currents in dict.fromkeys(balances.values()):
            if variable.mechanism == name:
                where = self._regions.name(
                    i for i in balances if balances[i] == (variable, currents)
                )
                balance = {"parameter": variable.name, "currents": currents}
                yield {"region": where, **head, "balance": balance}

    def _starts_and_links(self, name: str, sections: list[int]) -> dict[Key, dict[int, Row]]:
        mechanism, snapshot = self._mechanisms[name], self._snapshot
        rows: dict[Key, dict[int, Row]] = {}
        for index in sections:
            for state in mechanism.states:
                start = snapshot.starts.get((values.state_variable(name, mechanism, state), index))
                if start is not None:
                    rows.setdefault(("initial", state), {})[index] = _row(start)
            for pointer, link in snapshot.links.targets.get((name, index), {}).items():
                rows.setdefault(("links", pointer), {})[index] = link.spelled(self._at)
        return rows

    def _ion(self, ion: str, styles: dict[int, int]) -> dict[Key, dict[int, Row]]:
        """Only what has an effect, so that the file says what the cell does."""
        potential, inside, outside = (f"e{ion}", f"{ion}i", f"{ion}o")
        given = {
            each: self._rows(Variable(f"{ion}_ion", each)) for each in (potential, inside, outside)
        }
        users: dict[int, list[Mechanism]] = {index: [] for index in styles}
        for name, sections in self._inserted.items():
            for index in set(sections) & styles.keys() if name in self._mechanisms else ():
                users[index].append(self._mechanisms[name])
        placed = [self._mechanisms[point.kind] for point in self._snapshot.points.values()]
        used_by_points = any(ion in each.concentrations for each in placed)
        rows: dict[Key, dict[int, Row]] = {}
        for index, style in styles.items():
            uses = used_by_points or any(ion in each.concentrations for each in users[index])
            written = {name for each in users[index] for name in each.written}
            restarted = {name for each in users[index] for name in each.restarted}
            moves = bool(written & {inside, outside})
            entries: dict[Key, Row] = {}
            if style & NERNST_ALWAYS or (style & NERNST_AT_START and not moves):
                entries["reversal", ion] = "nernst"
            elif style & NERNST_AT_START:
                entries["reversal", ion] = "nernst_at_start"
            elif potential not in written:
                held = ("fixed",) if uses else ()
                entries["reversal", ion, *held] = given[potential][index]
            for key, name in (("inside", inside), ("outside", outside)):
                if (uses or style & (NERNST_ALWAYS | NERNST_AT_START)) and name not in restarted:
                    entries[key, ion] = given[name][index]
            for entry, row in entries.items():
                rows.setdefault(entry, {})[index] = row
        return rows

    def _rows(self, variable: Variable) -> dict[int, Row]:
        own = [each for each in self._parameters if each.variable == variable]
        rows = self._snapshot.settings[variable]
        return {
            index: _row(
                self._snapshot.formulas.get((variable, index))
                or [term(own, variable, index, value) for value in rows[index]]
            )
            for index in self._own
            if index in rows
        }

    def _merged(
        self,
        head: dict[str, Any],
        sections: Sequence[int],
        rows: Mapping[Key, Mapping[int, Row]],
        defaults: Mapping[Key, float],
    ) -> Iterator[dict[str, Any]]:
        usual: dict[Key, Row] = {}
        rest: dict[Key, dict[int, Row]] = {}
        for key, by_section in rows.items():
            counts = Counter(row for row in by_section.values() if not isinstance(row, tuple))
            common = counts.most_common(1)[0][0] if counts else defaults.get(key)
            if common is not None and common != defaults.get(key):
                usual[key] = common
            rest[key] = {index: row for index, row in by_section.items() if row != common}
        yield {"region": self._regions.name(sections), **head, **nest(usual)}
        yield from self._exceptions(head, rest)

    def _exceptions(
        self, head: dict[str, Any], rows: Mapping[Key, Mapping[int, Row]]
    ) -> Iterator[dict[str, Any]]:
        """One paint for each set of sections that shares some values."""
        shared: dict[tuple[int, ...], dict[Key, Row]] = {}
        for key, by_section in rows.items():
            groups: dict[Row, list[int]] = {}
            for index, row in by_section.items():
                groups.setdefault(row, []).append(index)
            for row, group in groups.items():
                shared.setdefault(tuple(group), {})[key] = row
        for sections in sorted(shared, key=lambda each: (-len(each), each)):
            yield {"region": self._regions.name(sections), **head, **nest(shared[sections])}


def _row(terms: Sequence[Term]) -> Row:
    return terms[0] if len(set(terms)) == 1 else tuple(terms)
