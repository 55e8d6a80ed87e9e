"""The catalogue's mechanisms as Jaxley channels."""

from collections.abc import Callable

import jax.numpy as jnp
from jax import Array
from jax.nn import sigmoid
from jaxley.channels import HH, Channel
from jaxley.solver_gate import exponential_euler

Values = dict[str, Array]
Kinetics = Callable[[Array, Values], tuple[Array, Array | float]]
"""From the voltage and the states, a gate's steady state and time constant."""

HH_KEYS = {"gnabar": "gNa", "gkbar": "gK", "gl": "gLeak", "el": "eLeak", "ena": "eNa", "ek": "eK"}
RESTING_CALCIUM = 3.715


class Ohmic(Channel):  # type: ignore[misc]
    """A conductance with gates, each given with its power."""

    def __init__(
        self,
        name: str,
        reversal: str,
        gates: list[tuple[int, Kinetics]],
        instantaneous: Callable[[Array], Array | float] = lambda _: 1.0,
    ) -> None:
        self.current_is_in_mA_per_cm2 = True
        super().__init__(name)
        self._gbar = f"{name}_g" if name == "pas" else f"{name}_gbar"
        self._reversal = f"{name}_{reversal}"
        self._gates = {f"{name}_{i}": gate for i, gate in enumerate(gates)}
        self._instantaneous = instantaneous
        self.channel_params = {self._gbar: 0.0, self._reversal: 0.0}
        self.channel_states = dict.fromkeys(self._gates, 0.0)
        if name == "io_kca":
            self.channel_states["cai"] = RESTING_CALCIUM
        self.current_name = "i_Ca" if reversal == "eca" else f"i_{name}"

    def init_state(self, states: Values, v: Array, params: Values, delta_t: float) -> Values:
        return {key: kinetics(v, states)[0] for key, (_, kinetics) in self._gates.items()}

    def update_states(self, states: Values, dt: float, v: Array, params: Values) -> Values:
        return {
            key: exponential_euler(states[key], dt, *kinetics(v, states))
            for key, (_, kinetics) in self._gates.items()
        }

    def compute_current(self, states: Values, v: Array, params: Values) -> Array:
        conductance = params[self._gbar] * self._instantaneous(v)
        for key, (power, _) in self._gates.items():
            conductance *= states[key] ** power
        return conductance * (v - params[self._reversal])


class CalciumPool(Channel):  # type: ignore[misc]
    def __init__(self) -> None:
        self.current_is_in_mA_per_cm2 = True
        super().__init__("io_ca")
        self.channel_params = {"io_ca_influx": 0.0, "io_ca_decay": 0.0}
        self.channel_states = {"cai": RESTING_CALCIUM}
        self.current_name = "i_Ca"

    def init_state(self, states: Values, v: Array, params: Values, delta_t: float) -> Values:
        return {}

    def update_states(self, states: Values, dt: float, v: Array, params: Values) -> Values:
        decay = params["io_ca_decay"]
        steady = -params["io_ca_influx"] * states["i_Ca"] / decay
        return {"cai": exponential_euler(states["cai"], dt, steady, 1 / decay)}

    def compute_current(self, states: Values, v: Array, params: Values) -> Array:
        return jnp.zeros_like(v)


def channel(mechanism: str) -> Channel:
    if mechanism == "hh":
        return HH("hh")
    if mechanism == "io_ca":
        return CalciumPool()
    if mechanism.startswith("io_na_"):
        half, tau = (70, 3) if mechanism == "io_na_soma" else (60, 1.5)
        return Ohmic(
            mechanism,
            "ena",
            [(1, lambda v, _: (sigmoid(-(v + half) / 5.8), tau * jnp.exp(-(v + 40) / 33)))],
            lambda v: sigmoid((v + 30) / 5.5) ** 3,
        )
    return Ohmic(mechanism, *_GATED[mechanism])


def key(mechanism: str, parameter: str) -> str:
    """Jaxley's name for a mechanism's parameter, or for a reversal potential such as ena."""
    return f"{mechanism}_{HH_KEYS.get(parameter, parameter) if mechanism == 'hh' else parameter}"


def _rates(alpha: Array, beta: Array | float, slowness: float = 1) -> tuple[Array, Array]:
    return alpha / (alpha + beta), slowness / (alpha + beta)


def _ratio(x: Array) -> Array:
    return x / jnp.expm1(x)


def _low_calcium_inactivation(v: Array, _: Values) -> tuple[Array, Array]:
    return sigmoid(-(v + 85) / 8.5), 20 * jnp.exp((v + 160) / 30) * sigmoid(-(v + 84) / 7.3) + 35


def _delayed_rectifier(v: Array, _: Values) -> tuple[Array, Array]:
    return sigmoid((v + 3) / 10), 5 + 47 * jnp.exp((v + 50) / 900)


def _fast_potassium(v: Array, _: Values) -> tuple[Array, Array]:
    return _rates(1.3 * _ratio(-(v + 25) / 10), 1.69 * jnp.exp(-(v + 35) / 80))


def _high_calcium(v: Array, _: Values) -> tuple[Array, Array]:
    return _rates(1.7 * sigmoid((v - 5) / 13.9), 0.1 * _ratio((v + 8.5) / 5), 5)


def _h_current(v: Array, _: Values) -> tuple[Array, Array]:
    return sigmoid(-(v + 80) / 4), 1 / (jnp.exp(-0.086 * v - 14.6) + jnp.exp(0.07 * v - 1.87))


def _cortical_sodium_activation(v: Array, _: Values) -> tuple[Array, Array]:
    return _rates(1.28 * _ratio(-(v + 47) / 4), 1.4 * _ratio((v + 20) / 5))


def _cortical_sodium_inactivation(v: Array, _: Values) -> tuple[Array, Array]:
    return _rates(0.128 * jnp.exp(-(v + 43) / 18), 4 * sigmoid((v + 20) / 5))


def _cortical_rectifier(v: Array, _: Values) -> tuple[Array, Array]:
    return _rates(0.16 * _ratio(-(v + 45) / 5), 0.5 * jnp.exp(-(v + 50) / 40))


def _m_current(v: Array, _: Values) -> tuple[Array, Array]:
    """With the tau_max of spike-train, 300 ms."""
    return sigmoid((v + 35) / 10), 300 / (3.3 * jnp.exp((v + 35) / 20) + jnp.exp(-(v + 35) / 20))


_GATED: dict[str, tuple[str, list[tuple[int, Kinetics]]]] = {
    "pas": ("e", []),
    "io_cal": (
        "eca",
        [(3, lambda v, _: (sigmoid((v + 61) / 4.2), 1)), (1, _low_calcium_inactivation)],
    ),
    "io_kdr": ("ek", [(4, _delayed_rectifier)]),
    "io_k": ("ek", [(4, _fast_potassium)]),
    "io_cah": ("eca", [(2, _high_calcium)]),
    "io_kca": ("ek", [(1, lambda _, s: _rates(jnp.minimum(2e-5 * s["cai"], 0.01), 0.015))]),
    "io_h": ("e", [(1, _h_current)]),
    "cx_na": ("ena", [(3, _cortical_sodium_activation), (1, _cortical_sodium_inactivation)]),
    "cx_kdr": ("ek", [(4, _cortical_rectifier)]),
    "cx_km": ("ek", [(1, _m_current)]),
}
