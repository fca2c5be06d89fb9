"""Seeded samples from independent distributions."""

from math import ceil, log2
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fe_buckle.arrays import Floats
from fe_buckle.case.table import Count, Number, Positive, Table
from fe_buckle.errors import InputError

_NEEDS = {
    "uniform": ("low", "high"),
    "log-uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "gumbel": ("mean", "sd"),
}


class Distribution(Table):
    """`mean` and `sd` are the variable's own, before `low` and `high` truncate it."""

    distribution: Literal["uniform", "log-uniform", "triangular", "normal", "lognormal", "gumbel"]
    low: Number | None = None
    mode: Number | None = None
    high: Number | None = None
    mean: Number | None = None
    sd: Positive | None = None
    step: Count | Positive | None = None

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        name, needs = self.distribution, _NEEDS[self.distribution]
        given = {key for key, value in self if value is not None}
        if given - {"distribution", "low", "high", "step", *needs} or not given.issuperset(needs):
            raise InputError(f"a {name} distribution takes {' and '.join(needs)}")
        limits = [value for value in (self.low, self.mode, self.high) if value is not None]
        if limits != sorted(limits) or (self.low is not None and self.low == self.high):
            raise InputError("low must be below high, and any mode between them")
        if name.startswith("log") and getattr(self, needs[0]) <= 0:
            raise InputError(f"a {name} distribution needs {needs[0]} above 0")
        return self

    def _law(self) -> Any:
        from scipy import stats

        low, mode, high, mean, sd = (
            value or 0.0 for value in (self.low, self.mode, self.high, self.mean, self.sd)
        )
        match self.distribution:
            case "uniform":
                return stats.uniform(low, high - low)
            case "log-uniform":
                return stats.loguniform(low, high)
            case "triangular":
                return stats.triang((mode - low) / (high - low), low, high - low)
            case "normal":
                return stats.norm(mean, sd)
            case "lognormal":
                spread = 1 + np.square(sd / mean)
                return stats.lognorm(np.sqrt(np.log(spread)), scale=mean / np.sqrt(spread))
        scale = sd * np.sqrt(6) / np.pi
        return stats.gumbel_r(mean - np.euler_gamma * scale, scale)

    @np.errstate(all="ignore")
    def values(self, shares: Floats) -> list[Any]:
        law = self._law()
        first = 0.0 if self.low is None else law.cdf(self.low)
        last = 1.0 if self.high is None else law.cdf(self.high)
        if last - first < 1e-9:
            raise InputError(
                "low and high exclude the whole distribution. Widen the range between them"
            )
        values = law.ppf(first + shares * (last - first))
        if self.step:
            least = -np.inf if self.low is None else np.ceil(self.low / self.step - 1e-9)
            most = np.inf if self.high is None else np.floor(self.high / self.step + 1e-9)
            if least > most:
                raise InputError("no multiple of step lies between low and high")
            values = np.clip(np.rint(values / self.step), least, most) * self.step
        if not np.isfinite(values).all():
            raise InputError("the distribution's values overflow. Check its parameters")
        # Ten digits keep a case's key the same from one machine's arithmetic to another's.
        return [int(v) if isinstance(self.step, int) else float(f"{v:.10g}") for v in values]


class Sample(Table):
    method: Literal["latin-hypercube", "sobol"]
    count: Count
    seed: Annotated[int, Field(strict=True, ge=0)] = 0
    vary: Annotated[dict[str, Any], Field(min_length=1)]

    def shares(self) -> Floats:
        """(count, variables) in (0, 1). A longer Sobol sample starts with the shorter one."""
        from scipy.stats import qmc

        rng = np.random.default_rng(self.seed)
        if self.method == "sobol":
            points = qmc.Sobol(len(self.vary), rng=rng).random_base2(ceil(log2(self.count)))
        else:
            points = qmc.LatinHypercube(len(self.vary), rng=rng).random(self.count)
        return np.clip(points[: self.count], 1e-12, 1 - 1e-12)
