"""The catalogue's hay_* mechanisms, in the NMODL that both NEURON and Arbor read.

Rates are computed at each call, as in the published model, which has no tables.
"""

from dataclasses import dataclass
from pathlib import Path

Q = 2.3 ** ((34 - 21) / 10)
"""Takes rates from 21 to 34 degrees C."""

CATALOGUE_NAMES = {
    "NaTa_t": "hay_nat",
    "NaTs2_t": "hay_nats",
    "Nap_Et2": "hay_nap",
    "K_Pst": "hay_kp",
    "K_Tst": "hay_kt",
    "SKv3_1": "hay_kv3",
    "Im": "hay_km",
    "SK_E2": "hay_sk",
    "Ih": "hay_h",
    "Ca_HVA": "hay_ca_hva",
    "Ca_LVAst": "hay_ca_lva",
    "CaDynamics_E2": "hay_ca",
}


@dataclass(frozen=True)
class Gate:
    name: str
    power: int
    statements: str
    """For the gate m they set minf and mtau, and may use the locals a and b."""


def _relaxing(name: str, power: int, steady: str, tau: str, first: str = "") -> Gate:
    return Gate(name, power, f"{first}\n{name}inf = {steady}\n{name}tau = {tau}")


def _kinetic(name: str, power: int, alpha: str, beta: str, q: float = 1) -> Gate:
    return _relaxing(name, power, "a / (a + b)", f"{1 / q} / (a + b)", f"a = {alpha}\nb = {beta}")


def _logistic(half: float, slope: float) -> str:
    return f"1 / (1 + exp((({half}) - v) / ({slope})))"


def _linoid(rate: float, zero: float, slope: float) -> str:
    """It tends to rate * |v - zero| on the side that the slope's sign gives, and to 0 opposite."""
    x = f"(({zero}) - v) / ({slope})"
    return f"{rate * abs(slope)} * ({x}) / (exp({x}) - 1)"


def _bell(centre: float, width: float) -> str:
    return f"exp(-(v - ({centre})) * (v - ({centre})) / {width**2})"


def _transient_sodium(shift: float) -> list[Gate]:
    return [
        _kinetic("m", 3, _linoid(0.182, shift - 38, 6), _linoid(0.124, shift - 38, -6), Q),
        _kinetic("h", 1, _linoid(0.015, shift - 66, -6), _linoid(0.015, shift - 66, 6), Q),
    ]


_PERSISTENT_SODIUM_RATES = (
    f"{_linoid(0.182, -38, 6)} + {_linoid(0.124, -38, -6)}",
    f"{_linoid(2.88e-6, -17, -4.63)} + {_linoid(6.94e-6, -64.4, 2.63)}",
)
_SLOW_POTASSIUM_TAU = (
    "a = exp(0.026 * (v + 10))\nif (v < -60) {\nb = 175.03 * a\n} else {\nb = 13 / a\n}"
)

CHANNELS: dict[str, tuple[str, list[Gate]]] = {
    "hay_nat": ("na", _transient_sodium(0)),
    "hay_nats": ("na", _transient_sodium(6)),
    "hay_nap": (
        "na",
        [
            _relaxing("m", 3, _logistic(-52.6, 4.6), f"{6 / Q} / ({_PERSISTENT_SODIUM_RATES[0]})"),
            _relaxing("h", 1, _logistic(-48.8, -10), f"{1 / Q} / ({_PERSISTENT_SODIUM_RATES[1]})"),
        ],
    ),
    "hay_kp": (
        "k",
        [
            _relaxing("m", 2, _logistic(-11, 12), f"(1.25 + b) / {Q}", _SLOW_POTASSIUM_TAU),
            _relaxing(
                "h",
                1,
                _logistic(-64, -11),
                f"(360 + (1010 + 24 * (v + 65)) * {_bell(-85, 48)}) / {Q}",
            ),
        ],
    ),
    "hay_kt": (
        "k",
        [
            _relaxing("m", 4, _logistic(-10, 19), f"(0.34 + 0.92 * {_bell(-81, 59)}) / {Q}"),
            _relaxing("h", 1, _logistic(-76, -10), f"(8 + 49 * {_bell(-83, 23)}) / {Q}"),
        ],
    ),
    "hay_kv3": ("k", [_relaxing("m", 1, _logistic(18.7, 9.7), f"4 * {_logistic(-46.56, 44.14)}")]),
    "hay_km": (
        "k",
        [_kinetic("m", 1, "0.0033 * exp(0.1 * (v + 35))", "0.0033 * exp(-0.1 * (v + 35))", Q)],
    ),
    "hay_sk": ("k", [_relaxing("z", 1, "1 / (1 + (0.00043 / cai)^4.8)", "1")]),
    "hay_h": ("", [_kinetic("m", 1, _linoid(0.00643, -154.9, -11.9), "0.193 * exp(v / 33.1)")]),
    "hay_ca_hva": (
        "ca",
        [
            _kinetic("m", 2, _linoid(0.055, -27, 3.8), "0.94 * exp(-(v + 75) / 17)"),
            _kinetic("h", 1, "0.000457 * exp(-(v + 13) / 50)", f"0.0065 * {_logistic(-15, 28)}"),
        ],
    ),
    "hay_ca_lva": (
        "ca",
        [
            _relaxing("m", 2, _logistic(-40, 6), f"(5 + 20 * {_logistic(-35, -5)}) / {Q}"),
            _relaxing("h", 1, _logistic(-90, -6.4), f"(20 + 50 * {_logistic(-50, -7)}) / {Q}"),
        ],
    ),
}
"""Each channel's ion, if it has one, and its gates."""

_POOL = """NEURON {
SUFFIX hay_ca
USEION ca READ ica WRITE cai
RANGE gamma, decay
}
PARAMETER {
gamma = 0.05
decay = 80
}
STATE { cai }
INITIAL {
cai = 5e-5
}
BREAKPOINT {
SOLVE pool METHOD cnexp
}
DERIVATIVE pool {
cai' = -1e4 * gamma * ica / (2 * 96485.33212 * 0.1) - (cai - 1e-4) / decay
}
"""


def write_mod_files(folder: Path, declare_ions: bool) -> None:
    """NEURON wants the ions' variables declared, and Arbor does not. Unchanged files stay."""
    folder.mkdir(parents=True, exist_ok=True)
    texts = {name: _channel(name, *parts, declare_ions) for name, parts in CHANNELS.items()}
    assigned = "ASSIGNED { ica }\n" if declare_ions else ""
    texts["hay_ca"] = _POOL.replace("STATE", assigned + "STATE")
    for name, text in texts.items():
        path = folder / f"{name}.mod"
        if not path.exists() or path.read_text() != text:
            path.write_text(text)


def _channel(name: str, ion: str, gates: list[Gate], declare_ions: bool) -> str:
    uses = [f"USEION {ion} READ e{ion} WRITE i{ion}" if ion else "NONSPECIFIC_CURRENT i"]
    assigned = [f"i{ion}", *([f"e{ion}"] if ion else [])]
    if name == "hay_sk":
        uses.append("USEION ca READ cai")
        assigned.append("cai")
    rates = [
        "LOCAL a, b, " + ", ".join(f"{gate.name}inf, {gate.name}tau" for gate in gates),
        *(gate.statements.strip() for gate in gates),
    ]
    factors = [gate.name for gate in gates for _ in range(gate.power)]
    current = f"i{ion} = gbar * {' * '.join(factors)} * (v - {f'e{ion}' if ion else '(-45)'})"
    blocks = {
        "NEURON": [f"SUFFIX {name}", *uses, "RANGE gbar"],
        "PARAMETER": ["gbar = 0"],
        **({"ASSIGNED": ["v", *assigned]} if declare_ions else {}),
        "STATE": [gate.name for gate in gates],
        "INITIAL": [*rates, *(f"{gate.name} = {gate.name}inf" for gate in gates)],
        "BREAKPOINT": ["SOLVE gates METHOD cnexp", current],
        "DERIVATIVE gates": [
            *rates,
            *(f"{g.name}' = ({g.name}inf - {g.name}) / {g.name}tau" for g in gates),
        ],
    }
    return "".join(f"{head} {{\n" + "\n".join(lines) + "\n}\n" for head, lines in blocks.items())
