"""A function together with the uncertainty of its arguments."""

import inspect
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..errors import ParameterError
from .inputs import Inputs, InputsLike


@dataclass(frozen=True, eq=False, init=False)
class Problem:
    """`function` is called with a keyword argument for each of the `inputs`.

    A problem is a model like any other, so `uq.monte_carlo` and `uq.fuzzy_analysis` take it.
    Since its random inputs are in the open, the methods of `uq.reliability` take it too.

    `vectorised` says that the function is cheap and takes arrays with a row for each sample.
    Those methods then call it in this process, and store nothing.
    """

    function: Callable[..., Any]
    inputs: Inputs
    _: KW_ONLY
    vectorised: bool = False

    def __init__(
        self, function: Callable[..., Any], inputs: InputsLike, *, vectorised: bool = False
    ) -> None:
        inputs = Inputs.of(inputs)
        if not callable(function):
            raise ParameterError(f"a problem needs a function, not {function!r}")
        _require_match(function, inputs)
        vars(self).update(function=function, inputs=inputs, vectorised=vectorised)

    @property
    def memory_needed(self) -> float:
        return getattr(self.function, "memory_needed", 0)

    def __call__(self, rng: np.random.Generator) -> Any:
        columns = self.inputs.from_normals(rng.standard_normal((1, self.inputs.n_variables)))
        if self.vectorised:
            return self.function(**columns)[0]
        return self.function(**{name: column[0] for name, column in columns.items()})


def _require_match(function: Callable[..., Any], inputs: Inputs) -> None:
    try:
        signature = inspect.signature(function)
        signature.bind(**inputs.variables)
    except ValueError:
        return  # a compiled function may hide its signature
    except TypeError as error:
        raise ParameterError(
            f"the function's arguments {[*signature.parameters]} do not match the inputs "
            f"{[*inputs.variables]}: {error}"
        ) from None
