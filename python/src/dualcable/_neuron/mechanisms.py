"""The mechanisms in a cell: the NMODL text that NEURON keeps, and what the engine reads in it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import jpype

from dualcable._engine import Java, call, java, java_list, java_path, names, numbers
from dualcable._neuron.session import hoc

BUILT_IN = {"pas": "pas", "hh": "hh", "ExpSyn": "expsyn", "Exp2Syn": "exp2syn"}
ELECTRODES = {
    "IClamp": ("del", "dur", "amp"),
    "SEClamp": ("rs", "dur1", "amp1", "dur2", "amp2", "dur3", "amp3"),
    "VClamp": (
        *("gain", "rstim", "tau1", "tau2", "fac"),
        *(f"{name}[{level}]" for level in range(3) for name in ("dur", "amp")),
    ),
}
# They pass no current and change nothing.
OBSERVERS = ("APCount", "PointProcessMark")


@dataclass(frozen=True)
class Mechanism:
    """One that a model can hold."""

    name: str
    """In the model."""
    defaults: dict[str, float]
    states: tuple[str, ...] = ()
    pointers: tuple[str, ...] = ()
    tables: dict[str, int] = field(default_factory=dict)
    """The number of arguments of each FUNCTION_TABLE that it uses."""
    concentrations: frozenset[str] = frozenset()
    """The ions whose concentration it reads or writes."""
    written: frozenset[str] = frozenset()
    """The concentrations and potentials that it writes, such as cai."""
    restarted: frozenset[str] = frozenset()
    """Those of them that its INITIAL sets whatever they were."""
    ions: frozenset[str] = frozenset()
    constants: frozenset[str] = frozenset()
    """The parameters that bound a loop or choose an element."""
    variables: frozenset[str] = frozenset()
    """All that its blocks assign, and that a model can keep as states."""
    weights: dict[int, str] = field(default_factory=dict)
    """The variables that hold a NetCon's weights after the first, by their index there."""
    own_currents: tuple[str, ...] = ()
    """Its NONSPECIFIC_CURRENTs."""
    has_file: bool = False
    reads_time: bool = False
    has_events: bool = False
    """Whether it uses net_send or WATCH."""
    switches: bool = False
    """Whether its steps test a condition and switch, as in `if (pre > 0) { on = 1 }`."""


def load(wanted: Iterable[str], folder: Path) -> tuple[dict[str, Mechanism], dict[str, str]]:
    """Writes their files. Gives those that load, and why the others do not, by NEURON's name."""
    loaded: dict[str, Mechanism] = {}
    refused: dict[str, str] = {}
    texts = nmodl_texts()
    files: dict[str, Path] = {}
    for name in wanted:
        if name in ELECTRODES:
            loaded[name] = Mechanism(name, dict.fromkeys(ELECTRODES[name], 0.0))
        elif name in BUILT_IN:
            loaded[name] = call(partial(_built_in, BUILT_IN[name]))
        elif not texts.get(name):
            refused[name] = "NEURON has no NMODL text for it"
        else:
            files[name] = folder / f"{name}.mod"
            files[name].write_text(texts[name], "utf-8", "replace")
    if files:
        _write_valences(folder)
        call(lambda: _read(files, loaded, refused))
    for name in refused.keys() & files.keys():
        files[name].unlink()
        refused[name] = refused[name].replace(f"{folder}/", "")
    return loaded, refused


def nmodl_texts() -> dict[str, str]:
    h = hoc()
    texts, name = {}, h.ref("")
    for is_point in (0, 1):
        kinds = h.MechanismType(is_point)
        for i in range(int(kinds.count())):
            kinds.select(i)
            kinds.selected(name)
            texts[name[0]] = kinds.code()
    return texts


def _write_valences(folder: Path) -> None:
    """The file that gave an ion its VALENCE may not be among those that the cell uses."""
    h = hoc()
    text = "".join(file.read_text("utf-8") for file in folder.glob("*.mod"))
    ions = sorted(set(re.findall(r"USEION\s+(\w+)", text)) - {"na", "k", "ca"})
    lines = [
        f"  USEION {ion} VALENCE {h.ion_charge(f'{ion}_ion'):g}\n"
        for ion in ions
        if h.name_declared(f"{ion}_ion")
    ]
    if lines:
        (folder / "ion_valences.mod").write_text("NEURON {\n" + "".join(lines) + "}\n")


def _built_in(name: str) -> Mechanism:
    mechanism = java("mechanisms.catalogue.Catalogue").get(name)
    states = names(each.name() for each in mechanism.states())
    own = {"pas": ("i",), "hh": ("il",)}.get(name, ())
    ions = frozenset(("na", "k") if name == "hh" else ())
    return Mechanism(name, _defaults(mechanism), states, ions=ions, own_currents=own)


def _read(files: dict[str, Path], loaded: dict[str, Mechanism], refused: dict[str, str]) -> None:
    library = java("formats.nmodl.internal.mechanism.ModLibrary")(
        java_list(map(java_path, files.values()))
    )
    for each in library.refused:
        refused[Path(str(each.file())).stem] = str(each.reason().getMessage())
    for file in library.loaded:
        declared, mechanism = file.declared, file.mechanism
        profile = _profile(file)
        loaded[Path(str(declared.file)).stem] = Mechanism(
            name=str(mechanism.name()),
            defaults=_defaults(mechanism) | numbers(declared.bindings.constants()),
            states=names(state.name() for state in mechanism.states()),
            pointers=names(link.name() for link in mechanism.links()),
            tables={str(t): int(declared.tables.get(t)) for t in declared.missingTables},
            concentrations=frozenset(
                str(use.ion().name()) for use in declared.neuron.ions if use.usesConcentration()
            ),
            written=frozenset(names(declared.neuron.ionStates.keySet())),
            restarted=frozenset(names(declared.restarted)),
            ions=frozenset(str(use.ion().name()) for use in declared.neuron.ions),
            constants=frozenset(names(file.constants())),
            variables=frozenset(names(file.variables())),
            weights={int(i): str(slot) for i, slot in file.furtherWeights().items()},
            own_currents=names(declared.neuron.listed("NONSPECIFIC_CURRENT")),
            has_file=True,
            reads_time=bool(profile.reads(java("mechanisms.internal.Signal").TIME)),
            has_events=not profile.events().isEmpty(),
            switches=bool(file.switchesStepwise()),
        )


def _profile(file: Java) -> Java:
    """What it reads does not depend on the values of its tables, which are not known yet."""
    zero = java_list([jpype.JDouble(0)])
    level = java("formats.nmodl.internal.symbolic.FunctionTable")(zero, zero)
    for table in names(file.declared.missingTables):
        file = file.withTable(table, level)
    return java("mechanisms.internal.Profile")(file.mechanism)


def only_observes(text: str) -> bool:
    """Whether the text of a mechanism shows that it cannot act on a cell."""
    acts = r"_CURRENT\b|\bWRITE\b|POINTER\b|\bnet_event\b|\bv\s*=[^=]|\bVERBATIM\b"
    return bool(text) and not re.search(acts, text)


def _defaults(mechanism: Java) -> dict[str, float]:
    return {str(each.name()): float(each.defaultValue()) for each in mechanism.parameters()}
