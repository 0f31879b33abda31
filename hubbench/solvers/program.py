"""A model as arrays: the one form in which every solver receives it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from hubbench.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Program:
    """Optimize `constant + cost·v + v·products·v`, with `row_lower ≤ matrix·v ≤ row_upper`."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    products: csr_array | None = None
    """Upper triangular; None when the objective is linear."""
    row_products: csr_array | None = None
    """Products that are added to rows; None when all rows are linear.

    Of `n` variables, the product of `a` and `b` has the column `a n + b`.
    """
    constant: float = 0.0
    maximize: bool = False
    families: Mapping[str, slice] = field(default_factory=dict)
    """The rows of each of the model's constraints, by name."""
    start: Floats | None = None
    """A solution for the solver to begin with: a value for each column."""

    @property
    def size(self) -> str:
        return "this model has {:,} rows and {:,} columns".format(*self.matrix.shape)

    def products_by_row(self) -> Iterator[tuple[int, Floats, Ints, Ints]]:
        """Each quadratic row, with its products' coefficients and the columns of both factors."""
        if (products := self.row_products) is not None:
            for row in np.flatnonzero(np.diff(products.indptr)).tolist():
                its = slice(*products.indptr[row : row + 2])
                factors = np.divmod(products.indices[its], math.isqrt(products.shape[1]))
                yield row, products.data[its], *factors

    def terms(self, values: Floats) -> Floats:
        """The terms that add up to the objective at `values`."""
        products = () if self.products is None else values * (self.products @ values)
        return np.concatenate([[self.constant], self.cost * values, products])

    def coefficients(self, sign: int = 0) -> Floats:
        """The sizes of the objective's coefficients other than 0, or of those with this sign."""
        products = () if self.products is None else self.products.data
        signed = np.concatenate([[self.constant], self.cost, products])
        sizes: Floats = sign * signed if sign else np.abs(signed)
        return sizes[sizes > 0]

    def with_row(self, coefficients: Floats, most: float) -> "Program":
        """The same with the further row `coefficients·v ≤ most`."""
        products = self.row_products
        if products is not None:
            products = vstack([products, csr_array((1, products.shape[1]))], format="csr")
        return replace(
            self,
            matrix=vstack([self.matrix, csr_array(coefficients[None])], format="csr"),
            row_products=products,
            row_lower=np.r_[self.row_lower, -np.inf],
            row_upper=np.r_[self.row_upper, most],
        )

    def row_span(self) -> float:
        """The greatest ratio between the sizes of two coefficients of one row."""
        parts = [self.matrix] if self.row_products is None else [self.matrix, self.row_products]
        sizes = abs(hstack(parts, format="csr"))
        sizes.eliminate_zeros()
        starts = sizes.indptr[:-1][np.diff(sizes.indptr) > 0]
        largest, least = (pick.reduceat(sizes.data, starts) for pick in (np.maximum, np.minimum))
        with np.errstate(over="ignore"):
            return float((largest / least).max(initial=1))
