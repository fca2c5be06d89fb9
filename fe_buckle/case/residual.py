"""The table of residual stresses."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fe_buckle.case.table import NotNegative, Number, Table
from fe_buckle.errors import InputError

Pattern = tuple[tuple[Annotated[float, Field(strict=True, ge=0, le=1)], Number], ...]

# In multiples of the plate's yield stress: 1 on a fifth of it balances −1/4 on the rest.
WELDED_FLANGE: Pattern = (0, 1), (0.2, 1), (0.2, -0.25), (1, -0.25)
WELDED_WEB: Pattern = (0, 1), (0.1, 1), (0.1, -0.25), (0.9, -0.25), (0.9, 1), (1, 1)


class ResidualStress(Table):
    """`flange` runs from the web to a tip, and `web` from the bottom up, as [share, MPa] points."""

    pattern: Literal["none", "rolled", "rolled-measured", "welded", "custom"]
    flange: Pattern = ()
    web: Pattern = ()
    cutting_welds: NotNegative = 0.0

    @property
    def steps(self) -> list[list[float]]:
        """The places where the stress jumps: across a flange, and up the web."""
        welded = self.pattern == "welded"
        patterns = (WELDED_FLANGE, WELDED_WEB) if welded else (self.flange, self.web)
        return [[a for (a, _), (b, _) in pairwise(points) if a == b] for points in patterns]

    @model_validator(mode="after")
    def _has_its_points(self) -> Self:
        if (self.pattern == "custom") != bool(self.flange or self.web):
            raise InputError(
                'residual.flange and residual.web go with residual.pattern = "custom", which '
                "needs at least one of them"
            )
        for name, points in (("flange", self.flange), ("web", self.web)):
            places = [place for place, _ in points]
            if points and (places != sorted(places) or (places[0], places[-1]) != (0, 1)):
                raise InputError(
                    f"the positions in residual.{name} (the first number of each pair) must rise "
                    "from 0 to 1"
                )
        return self
