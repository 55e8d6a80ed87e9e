"""A number that remembers how it was computed, as an expression of the model file."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

_FUNCTIONS: dict[str, tuple[str, Callable[..., float]]] = {
    **{name: (name, getattr(math, name)) for name in ("exp", "log", "log10", "sqrt", "floor")},
    **{name: (name, getattr(math, name)) for name in ("sin", "cos", "tan", "atan", "tanh")},
    **dict.fromkeys(("abs", "fabs", "absolute"), ("abs", abs)),
    **dict.fromkeys(("pow", "power"), ("pow", math.pow)),
    **dict.fromkeys(("min", "minimum"), ("min", min)),
    **dict.fromkeys(("max", "maximum"), ("max", max)),
}


@dataclass(frozen=True, eq=False)
class Formula:
    """It has no order and no truth, so code that branches on a parameter raises TypeError."""

    text: str
    value: float
    names: frozenset[str]
    """The parameters in it."""

    def __add__(self, other: Any) -> Any:
        return self if _is(other, 0) else _joined("({} + {})", operator.add, self, other)

    def __mul__(self, other: Any) -> Any:
        return self if _is(other, 1) else _joined("({} * {})", operator.mul, other, self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Any:
        return _joined("({} - {})", operator.sub, self, other)

    def __rsub__(self, other: Any) -> Any:
        return _joined("({} - {})", operator.sub, other, self)

    def __truediv__(self, other: Any) -> Any:
        return _joined("({} / {})", operator.truediv, self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return _joined("({} / {})", operator.truediv, other, self)

    def __pow__(self, other: Any) -> Any:
        return _joined("pow({}, {})", math.pow, self, other)

    def __rpow__(self, other: Any) -> Any:
        return _joined("pow({}, {})", math.pow, other, self)

    def __neg__(self) -> Any:
        return _joined("(-{})", operator.neg, self)

    def __abs__(self) -> Any:
        return _joined("abs({})", abs, self)

    def __bool__(self) -> bool:
        raise TypeError("a choice depends on a parameter")

    def __eq__(self, other: object) -> bool:
        return bool(self)


def _is(other: Any, number: float) -> bool:
    return not isinstance(other, Formula) and bool(other == number)


def _joined(form: str, function: Callable[..., Any], *parts: Any) -> Any:
    formulas = [each for each in parts if isinstance(each, Formula)]
    if not formulas:
        return function(*parts)
    texts = [each.text if isinstance(each, Formula) else _spelled(float(each)) for each in parts]
    value = function(*(each.value if isinstance(each, Formula) else each for each in parts))
    return Formula(form.format(*texts), value, frozenset().union(*(x.names for x in formulas)))


def _spelled(number: float) -> str:
    return f"({number!r})" if number < 0 else repr(number)


class Functions:
    """Stands for a module such as math, with functions that take formulas too."""

    def __init__(self, module: object) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        own = getattr(self._module, name)
        if name not in _FUNCTIONS:
            return own
        spelled, function = _FUNCTIONS[name]

        def either(*parts: Any) -> Any:
            if not any(isinstance(each, Formula) for each in parts):
                return own(*parts)
            if len(parts) != (2 if spelled in ("pow", "min", "max") else 1):
                raise TypeError(f"{name} has {len(parts)} arguments")
            return _joined(f"{spelled}({', '.join(['{}'] * len(parts))})", function, *parts)

        return either
