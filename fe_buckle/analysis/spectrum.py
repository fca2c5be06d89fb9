"""The positive eigenvalues of A φ = λ B φ in ascending order, with none skipped.

A is positive definite. By Sylvester's law of inertia, A − σB then has one negative pivot for
each eigenvalue in (0, σ). Every batch from the shifted Lanczos method (ARPACK) is checked against
that count just above its last eigenvalue, and is completed before it is handed out.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigsh

from fe_buckle.arrays import Floats
from fe_buckle.errors import AnalysisError
from fe_buckle.fem.sparse.solver import SingularMatrixError, Solver

DENSE_BELOW = 200  # equations
JUST_ABOVE = 1 + 1e-4
TOLERANCE = 1e-5  # of the residual; an eigenvalue's error is of the order of its square


class Spectrum:
    """`solver` must hold the factors of A. b is overwritten. No value above `limit` is sought."""

    def __init__(self, solver: Solver, a: Floats, b: Floats, limit: float) -> None:
        self._solver, self._pattern = solver, solver.pattern
        # In units of the limit, the problem is the same whatever the size of B.
        self._a, self._b, self._unit = a, np.multiply(b, limit, out=b), limit
        self._shifted = np.empty_like(a)
        self._shift = 0.0
        self._values, self._vectors = np.zeros(0), np.zeros((self._pattern.size, 0))
        self._random = np.random.default_rng(0)

    def ascending(self, batch: int) -> Iterator[tuple[float, Floats]]:
        """Eigenvalues with their vectors, computed `batch` at a time."""
        if self._pattern.size < max(DENSE_BELOW, 4 * batch):
            inverses, vectors = eigh(self._pattern.dense(self._b), self._pattern.dense(self._a))
            for i in np.flatnonzero(inverses > 1)[::-1]:
                yield self._unit / inverses[i], vectors[:, i]
            return
        given = 0
        if not self._shift_below_first():
            return
        while self._extend(batch):
            for i in np.argsort(self._values)[given:]:
                yield self._unit * self._values[i], self._vectors[:, i]
            given = len(self._values)

    def lowest_through(self, projection: sparse.csr_array) -> tuple[float, Floats] | None:
        """The first eigenpair with Pᵀ B P for B, if it is below the limit. It is not certified."""
        if self._shift:
            self._factorise(0.0)
        softening = self._times(self._b)
        try:
            (inverse,), vectors = eigsh(
                self._operator(lambda x: projection.T @ (softening @ (projection @ x))),
                1,
                self._times(self._a),
                Minv=self._operator(self._solver.solve),
                which="LA",
                v0=self._start(),
                ncv=min(10, self._pattern.size - 1),
                tol=TOLERANCE,
            )
        except ArpackError:
            return None
        return (self._unit / inverse, vectors[:, 0]) if inverse > 1 else None

    def _count(self, shift: float) -> int:
        """Factorise at a shift, and count the eigenvalues below it."""
        try:
            self._factorise(shift)
        except SingularMatrixError:
            self._factorise(shift * (1 + 1e-7))
        return self._solver.negative_pivots

    def _factorise(self, shift: float) -> None:
        self._shift = shift
        np.multiply(self._b, -shift, out=self._shifted)
        self._solver.factorise(np.add(self._shifted, self._a, out=self._shifted))

    def _operator(self, product: Callable[[Floats], Floats]) -> LinearOperator:
        return LinearOperator((self._pattern.size,) * 2, product, dtype=float)

    def _times(self, values: Floats) -> LinearOperator:
        return self._operator(lambda x: self._pattern.multiply(values, x.ravel()))

    def _start(self) -> Floats:
        return self._random.normal(size=self._pattern.size) / np.sqrt(
            self._pattern.diagonal(self._a)
        )

    def _shift_below_first(self) -> bool:
        """Put the shift a little below the first eigenvalue. False if there is none."""
        try:
            (inverse,) = eigsh(
                self._times(self._b),
                1,
                self._times(self._a),
                Minv=self._operator(self._solver.solve),
                which="LA",
                v0=self._start(),
                ncv=8,
                tol=0.1,
                maxiter=5,
                return_eigenvectors=False,
            )
        except ArpackError:
            inverse = 0.0
        if inverse > 1 and self._count(0.9 / inverse) == 0:
            return True
        return self._bisect()

    def _bisect(self) -> bool:
        """Bring the shift to within 10% of the next eigenvalue by counts alone. False if none."""
        known = len(self._values)
        low, high = self._values.max(initial=0.0) * JUST_ABOVE, 1.0
        if low >= high or self._count(high) <= known:
            return False
        while high > 1.1 * low:
            middle = np.sqrt(low * high) if low else high / 16
            low, high = (middle, high) if self._count(middle) <= known else (low, middle)
        self._count(low)
        return True

    def _lanczos(self, wanted: int, below: bool) -> int:
        """Add up to `wanted` new eigenpairs from one side of the shift. Returns how many."""
        known = self._vectors
        stiff = self._times(self._a) @ known if known.size else known

        def solve(x: Floats) -> Floats:
            y = self._solver.solve(x - stiff @ (known.T @ x))
            return y - known @ (stiff.T @ y)

        try:
            values, vectors = eigsh(
                self._times(self._a),
                wanted,
                self._times(self._b),
                sigma=self._shift,
                mode="buckling",
                OPinv=self._operator(solve if known.size else self._solver.solve),
                which="SA" if below else "LA",  # of λ/(λ − σ)
                v0=self._start(),
                ncv=min(max(2 * wanted + 4, 14), self._pattern.size - known.shape[1]),
                tol=TOLERANCE,
                maxiter=150 if below else 50,
            )
        except ArpackNoConvergence as partial:
            values, vectors = partial.eigenvalues, partial.eigenvectors
        except ArpackError:
            return 0
        low, high = (0.0, self._shift) if below else (self._shift, 1.0)
        keep = [
            i
            for i in np.flatnonzero((low < values) & (values < high))
            if self._is_eigenpair(values[i], vectors[:, i])
        ]
        self._values = np.append(self._values, values[keep])
        self._vectors = np.hstack([known, vectors[:, keep]])
        return len(keep)

    def _is_eigenpair(self, value: float, vector: Floats) -> bool:
        """The Rayleigh quotient checks the back-substitutions that ARPACK had to trust."""
        stiffness = vector @ self._pattern.multiply(self._a, vector)
        softening = value * (vector @ self._pattern.multiply(self._b, vector))
        return bool(abs(stiffness - softening) < 1e-4 * stiffness)

    def _extend(self, batch: int) -> bool:
        """Find more eigenpairs, and all that lie below the last of them. False if none is left."""
        if not self._lanczos(batch, below=False):
            if not self._bisect():
                return False
            if not self._lanczos(1, below=False):
                raise AnalysisError("the eigensolver did not converge")
        count = self._count(self._values.max() * JUST_ABOVE)
        while (missing := count - len(self._values)) != 0:
            if missing < 0 or not self._lanczos(missing, below=True):
                raise AnalysisError(
                    f"the eigensolver found {len(self._values)} modes, but the Sturm sequence "
                    f"check counts {count}, so its answer cannot be certified"
                )
        return True
