"""Arithmetic that users write in study files and on the command line. It runs no other code."""

import ast
import operator
import re
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from simpleeval import SimpleEval

from fe_buckle.errors import InputError

_FUNCTIONS: dict[str, Any] = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log", "log10", "abs", "where")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "radians", "degrees")},
    "atan": np.arctan,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "round": lambda value, digits=0: np.round(value, digits),
    "int": int,
}
_CONSTANTS = {"pi": np.pi, "true": True, "false": False, "True": True, "False": False}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.float_power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: np.logical_not,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
# Quoted text, a name in backticks, a number, or a dotted name that is not being called.
_TOKENS = re.compile(
    r"""'[^']*'|"[^"]*"|`(?P<quoted>[^`]+)`|\d[\w.]*|(?P<name>[^\W\d]\w*(?:\.\w+)*)(?P<call>\s*\()?"""
)
_WORDS = ("and", "or", "not", "if", "else")


class Expression:
    """A name may be dotted, as `load.0.at` is. Any other name goes between backticks."""

    def __init__(self, text: str) -> None:
        self.text, self.names = text, list[str]()
        try:
            code = _TOKENS.sub(self._placeholder, text.strip()).replace("^", "**")
            self._tree = ast.parse(code, mode="eval").body
        except (SyntaxError, ValueError, RecursionError):
            raise InputError(f"{text!r} is not an expression that can be read") from None
        if any(isinstance(node, ast.Attribute | ast.Subscript) for node in ast.walk(self._tree)):
            raise InputError(f"{text!r} may hold only names, numbers, arithmetic and functions")

    def _placeholder(self, token: re.Match[str]) -> str:
        name = token["quoted"] or token["name"]
        if name is None or token["name"] in (*_WORDS, *_CONSTANTS):
            return token[0]
        if token["call"]:
            if name not in _FUNCTIONS:
                known = ", ".join(_FUNCTIONS)
                raise InputError(f"{self.text!r} calls {name}, and the functions are: {known}")
            return token[0]
        self.names += [name] * (name not in self.names)
        return f"n{self.names.index(name)}"

    def __call__(self, value_of: Callable[[str], Any]) -> Any:
        """On numbers or on arrays. `and`, `or` and `if` take single values only."""

        def named(node: ast.Name) -> Any:
            known = _CONSTANTS.get(node.id)
            return value_of(self.names[int(node.id[1:])]) if known is None else known

        evaluator = SimpleEval(_OPERATORS, _FUNCTIONS, named)
        try:
            with np.errstate(all="ignore"):
                value = evaluator.eval(self.text, previously_parsed=self._tree)
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"{self.text!r} cannot be worked out: {error}") from None
        return (
            value.item() if isinstance(value, np.generic | np.ndarray) and not value.ndim else value
        )


expression = lru_cache(maxsize=1024)(Expression)
