"""The tables of what is measured on a model."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fe_buckle.case.table import Dof, Table, Vector
from fe_buckle.errors import InputError
from fe_buckle.fem.model import DOFS

Strain = Literal[
    "strain",
    "strain_x",
    "strain_y",
    "strain_z",
    "strain_xy",
    "strain_yz",
    "strain_xz",
    "strain_1",
    "strain_2",
]
Stress = Literal[
    "stress",
    "stress_x",
    "stress_y",
    "stress_z",
    "stress_xy",
    "stress_yz",
    "stress_xz",
    "stress_1",
    "stress_2",
]


class Cut(Table):
    name: Annotated[str, Field(min_length=1)]
    group: str
    point: Vector
    normal: Vector
    within: tuple[Vector, Vector] | None = None


class Monitor(Table):
    name: Annotated[str, Field(min_length=1)]
    group: str
    dof: Literal[Dof, "fx", "fy", "fz", "mx", "my", "mz"]


class Gauge(Table):
    name: Annotated[str, Field(min_length=1)]
    at: Vector
    quantity: Literal[Dof, Strain, Stress, "von_mises", "plastic_strain"]
    face: Literal["mid", "top", "bottom", "+x", "-x", "+y", "-y", "+z", "-z"] | None = None
    direction: Vector | None = None
    group: str | None = None

    @model_validator(mode="after")
    def _has_a_direction_if_it_needs_one(self) -> Self:
        if (self.quantity in ("strain", "stress")) != any(self.direction or ()):
            raise InputError(
                f'gauge {self.name!r}: the quantities "strain" and "stress" need a '
                "gauge.direction that is not zero, and other quantities must not have one"
            )
        return self


class Instruments(Table):
    monitor: tuple[Monitor, ...] = ()
    gauge: tuple[Gauge, ...] = ()
    cut: tuple[Cut, ...] = ()

    @property
    def movements(self) -> list[str]:
        """The names of the instruments that read a displacement, at which a run may end."""
        read = [(m.name, m.dof) for m in self.monitor], [(g.name, g.quantity) for g in self.gauge]
        return [name for pairs in read for name, quantity in pairs if quantity in DOFS]

    @model_validator(mode="after")
    def _have_their_own_names(self) -> Self:
        if len({cut.name for cut in self.cut}) < len(self.cut):
            raise InputError("two cuts have the same cut.name")
        taken = ["load_factor", "drop", "stage"]
        taken += [f"{cut.name}_{force}_kN" for cut in self.cut for force in ("normal", "shear")]
        names = {"monitor": [m.name for m in self.monitor], "gauge": [g.name for g in self.gauge]}
        for key, listed in names.items():
            for i, name in enumerate(listed):
                if name in taken:
                    raise InputError(f"{key}.{i}.name {name!r} is already in use")
                taken.append(name)
        return self
