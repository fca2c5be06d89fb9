"""The table of residual stresses."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fe_buckle.case.table import NotNegative, Number, Table
from fe_buckle.errors import InputError

Pattern = tuple[tuple[Annotated[float, Field(strict=True, ge=0, le=1)], Number], ...]


class ResidualStress(Table):
    """`flange` runs from the web to a tip, and `web` from the bottom up, as [share, MPa] points."""

    pattern: Literal["none", "rolled", "rolled-measured", "welded", "custom"]
    flange: Pattern = ()
    web: Pattern = ()
    cutting_welds: NotNegative = 0.0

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
