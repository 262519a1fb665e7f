"""A colour that is both a tuple and a vector."""
from typing import Any, Callable

import numpy as np


def elementwise(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda self, other: operation(np.array(self), other)


def reflected(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda self, other: operation(other, np.array(self))


class Triple(tuple[float, float, float]):
    """A tuple of three numbers, whose arithmetic gives an array. Adding a plain tuple still joins the two."""

    def __add__(self, other: Any) -> Any:
        return (*self, *other) if type(other) is tuple else np.add(self, other)

    def __radd__(self, other: Any) -> Any:
        return (*other, *self) if type(other) is tuple else np.add(other, self)

    def __neg__(self) -> Any:
        return np.negative(self)

    __sub__, __rsub__ = elementwise(np.subtract), reflected(np.subtract)
    __mul__, __rmul__ = elementwise(np.multiply), reflected(np.multiply)
    __truediv__, __rtruediv__ = elementwise(np.divide), reflected(np.divide)
    __matmul__, __rmatmul__ = elementwise(np.matmul), reflected(np.matmul)
    __pow__ = elementwise(np.power)
