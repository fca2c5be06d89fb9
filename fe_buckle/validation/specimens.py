"""The packaged cases of Rackham's tests."""

import tomllib
from importlib.resources import files
from typing import Any

from fe_buckle.case.read import Case, load_case
from fe_buckle.errors import InputError

DATA = files("fe_buckle.validation") / "data"
TESTS = ("b1", "b2", "b3", "b4")
MAIN_BEAM = "main-beam"


def _table(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / f"{name}.toml").read_text(encoding="utf-8"))


def specimen(name: str) -> Case:
    """The case that models one of Rackham's (1992) tests, ready to run or to change.

    `name` is "b1" to "b4" or "main-beam". "b1_plain" to "b4_plain" are the same beams as bare
    plates, without the validation's modelling recipe and test rig.
    """
    if name.lower() == MAIN_BEAM:
        return load_case(_table("main_beam"))
    test = name.lower().removesuffix("_plain")
    if test not in TESTS:
        raise InputError(
            f'there is no specimen {name!r}. They are {", ".join(TESTS)}, each also with "_plain", '
            f"and {MAIN_BEAM}"
        )
    plain = load_case(_table(f"{test}_plain"))
    if test != name.lower():
        return plain
    return plain.with_values({"title": test.upper()} | _table("recipe") | _table("rig")[test])
