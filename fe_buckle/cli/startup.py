"""Shortens the start of the command, which is half of a small buckling analysis."""

import sys
from importlib import util

# SciPy touches every name in NumPy, which would load these and a tenth of a second of their needs.
UNUSED = "f2py", "testing", "polynomial"


def defer_unused_modules() -> None:
    """Each is still loaded if anything in it is ever used."""
    import numpy

    for name in UNUSED:
        whole = f"numpy.{name}"
        if whole not in sys.modules and (spec := util.find_spec(whole)) and spec.loader:
            spec.loader = util.LazyLoader(spec.loader)
            sys.modules[whole] = module = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
