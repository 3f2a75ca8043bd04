"""The terms of a model. Each has a name and owns its coefficients, so that no model counts positions.

The design follows pyGAM's: a term holds its columns and its prior, and the list of terms finds its share of
any vector that runs over the coefficients, such as the estimates or their standard errors.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from fishstock_core.estimate import Array

# One number for all of a term's coefficients, or a number for each.
PerCoefficient = float | Sequence[float] | Array


@dataclass(frozen=True, eq=False)
class Term:
    """A named group of `size` coefficients, which may be none.

    Each has a normal prior with mean 0 and `prior_sd`; an infinite SD is no prior. If `learned`, the fit
    rescales that SD to the spread of the term's own coefficients. `columns` holds, for each linear predictor
    that the term enters, what each coefficient adds to it. The coefficients are on its last axis.
    `labels` name the coefficients for a reader, if they have names. `odds` are the prior odds that the term
    is present at all, for a fit that shrinks it.
    """

    name: str
    size: int
    prior_sd: PerCoefficient = math.inf
    learned: bool = False
    columns: Mapping[str, Array] = field(default_factory=dict)
    labels: Sequence[str] = ()
    odds: float = 1.0

    @classmethod
    def with_columns(
        cls,
        name: str,
        prior_sd: PerCoefficient = math.inf,
        *,
        learned: bool = False,
        labels: Sequence[str] = (),
        **columns: Array,
    ) -> "Term":
        """A term with a coefficient for each column. Each keyword names a predictor that it enters."""
        sizes = {predictor_columns.shape[-1] for predictor_columns in columns.values()}
        if len(sizes) != 1:
            raise ValueError(f"The term '{name}' needs the same number of columns in each predictor.")
        return cls(name, sizes.pop(), prior_sd, learned, columns, labels)


class Terms:
    """A model's terms, in the order of their coefficients."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self._terms = tuple(terms)
        self._positions: dict[str, slice] = {}
        self.size = 0
        for term in self._terms:
            if term.name in self._positions:
                raise ValueError(f"Two terms are named '{term.name}'.")
            self._positions[term.name] = slice(self.size, self.size + term.size)
            self.size += term.size

    def __iter__(self) -> Iterator[Term]:
        return iter(self._terms)

    def positions(self, *names: str) -> slice:
        """Where the coefficients of one term lie, or those of several terms that follow one another."""
        spans = [self._positions[name] for name in names] or [slice(0, 0)]
        if any(before.stop != after.start for before, after in pairwise(spans)):
            raise ValueError(f"The terms {names} do not follow one another.")
        return slice(spans[0].start, spans[-1].stop)

    def split(self, coefficients: Array) -> dict[str, Array]:
        """Each term's coefficients by name, as views of one vector or of a batch with a vector a row."""
        if coefficients.shape[-1] != self.size:
            raise ValueError(f"The terms have {self.size} coefficients, not {coefficients.shape[-1]}.")
        return {name: coefficients[..., span] for name, span in self._positions.items()}

    def vector(self, by_term: Mapping[str, PerCoefficient]) -> Array:
        """One vector of coefficients from those of the named terms. The other terms' are 0."""
        vector = np.zeros(self.size)
        for name, coefficients in by_term.items():
            vector[self._positions[name]] = coefficients
        return vector

    def design_matrix(self, predictor: str, rows: tuple[int, ...]) -> Array:
        """What each coefficient adds to a predictor whose shape is `rows`: [*rows, coefficient]."""
        matrix = np.zeros((*rows, self.size))
        for term in self._terms:
            if predictor in term.columns:
                matrix[..., self._positions[term.name]] = term.columns[predictor]
        return matrix

    @cached_property
    def prior_sd(self) -> Array:
        """Each coefficient's prior SD, before any is learned."""
        return self.vector({term.name: term.prior_sd for term in self._terms})

    @property
    def prior_precision(self) -> Array:
        return self.prior_sd**-2.0
