"""Fits a formula's coefficients on the logarithm of observed over predicted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import approx_fprime, least_squares, linprog

from fe_buckle.arrays import Floats, Ints
from fe_buckle.errors import InputError

MOST_FOLDS = 50


@dataclass(frozen=True)
class Fit:
    observed: Floats
    predict: Callable[[Floats], Floats]  # of every row, from the coefficients
    names: list[str]
    fractile: float | None  # the share of results that may lie below the formula

    def _residuals(self, rows: Ints) -> Callable[[Floats], Floats]:
        def residuals(coefficients: Floats) -> Floats:
            with np.errstate(all="ignore"):
                found = np.log(self.observed[rows] / self.predict(coefficients)[rows])
            return np.where(np.isfinite(found), found, 1e3)  # a wall, for the search to back from

        return residuals

    def solve(self, start: Floats, rows: Ints) -> Floats:
        residuals = self._residuals(rows)
        found = least_squares(residuals, start, x_scale="jac", max_nfev=2000)
        if not found.success:
            raise InputError("the fit did not converge. Start from other values, or fit fewer")
        if self.fractile is None:
            return found.x
        return _quantile_regression(residuals, found.x, self.fractile)

    def unfixed(self, coefficients: Floats, rows: Ints) -> str:
        """Names the coefficients that these rows cannot tell apart, if there are any."""
        slopes = _slopes(self._residuals(rows), coefficients)
        slopes /= np.maximum(np.linalg.norm(slopes, axis=0), 1e-300)
        values, vectors = np.linalg.eigh(slopes.T @ slopes)
        if values[0] > 1e-10:
            return ""
        tied = [name for name, v in zip(self.names, vectors[:, 0], strict=True) if abs(v) > 0.05]
        why = "which can offset each other" if tied[1:] else "which changes no prediction"
        return f"{' and '.join(tied)}, {why}"

    def bootstrap(self, best: Floats, groups: Ints, count: int, seed: int) -> Floats:
        """Up to `count` refits. Whole groups are drawn, since a group's rows are related."""
        members = [np.flatnonzero(groups == group) for group in np.unique(groups)]
        draws = np.random.default_rng(seed).integers(len(members), size=(count, len(members)))
        samples = (np.concatenate([members[i] for i in draw]) for draw in draws)
        return np.array(
            [self.solve(best, rows) for rows in samples if not self.unfixed(best, rows)]
        )

    def held_out(self, start: Floats, folds: Ints) -> Floats:
        """Each row's prediction by a fit that saw nothing of its fold."""
        predicted = np.empty(len(self.observed))
        for fold in np.unique(folds):
            if tied := self.unfixed(start, rows := np.flatnonzero(folds != fold)):
                raise InputError(
                    f"with one group held out, the rest cannot fix {tied}. Choose another hold_out"
                )
            predicted[folds == fold] = self.predict(self.solve(start, rows))[folds == fold]
        return predicted


def folds_of(groups: Ints, seed: int) -> Ints:
    """A fold for each group, or if there are very many, ten folds of whole groups."""
    count = int(groups.max()) + 1
    if count <= MOST_FOLDS:
        return groups
    return np.random.default_rng(seed).permutation(count)[groups] % 10


def _slopes(residuals: Callable[[Floats], Floats], at: Floats) -> Floats:
    return approx_fprime(at, residuals, 1e-7 * np.maximum(np.abs(at), 1e-2)).reshape(-1, len(at))


def _quantile_regression(residuals: Callable[[Floats], Floats], at: Floats, share: float) -> Floats:
    """Koenker and Bassett's (1978) loss, by a linear programme at each linearisation."""

    def loss(r: Floats) -> float:
        return float(np.sum(r * (share - (r < 0))))

    for _ in range(100):
        r, slopes = residuals(at), _slopes(residuals, at)
        sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-300)
        # The dual has a constraint for each coefficient, and its multipliers are the step.
        dual = linprog(-r, A_eq=(slopes / sizes).T, b_eq=0 * at, bounds=(share - 1, share))
        step = dual.eqlin.marginals / sizes
        trials = (at + step / 2**halvings for halvings in range(12))
        better = next((t for t in trials if loss(residuals(t)) < (1 - 1e-7) * loss(r)), None)
        if better is None:
            break
        at = better
    return at
