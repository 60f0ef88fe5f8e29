"""Run a parametric CadQuery script through CQGI, with some of its parameters set."""

import ast
import contextlib
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from importlib.util import decode_source
from pathlib import Path
from typing import Any

import cadquery as cq
from cadquery import cqgi

from iso286cad.errors import DesignationError, UsageError
from iso286cad.notation import designation
from iso286cad.solids.condition import logging_sizes, value_of
from iso286cad.solids.features import Part
from iso286cad.standard.values import Limits

FILE_NAME = cqgi.CQSCRIPT
_ROLE = re.compile(r"(?i)\s*(?:(hole|shaft)[ :]+)?(.*)", re.DOTALL)


class Script:
    def __init__(self, path: Path, source: bytes, settings: Mapping[str, str]) -> None:
        self._path, self._settings = path, settings
        try:
            with (
                contextlib.redirect_stdout(None),
                contextlib.redirect_stderr(None),
            ):  # CQGI prints what it skips
                self._model = cqgi.parse(decode_source(source))
                lines = _find_parameters(self._model)
        except SyntaxError as error:
            raise UsageError(f"{path}: line {error.lineno or 1}: SyntaxError: {error.msg}") from None
        except ValueError as error:
            raise UsageError(f"{path}: it is not Python source: {error}; save it as UTF-8") from None
        self._parameters = self._model.metadata.parameters
        if unknown := [name for name in settings if name not in self._parameters]:
            known = (
                ", ".join(self._parameters)
                or "none; a parameter is a name set to a constant at the top level"
            )
            raise UsageError(f"{path} has no parameter {unknown[0]!r}; its parameters are: {known}")
        for name in settings:
            if len(lines.get(name, ())) > 1:  # CQGI would set only the last
                where = " and ".join(map(str, lines[name]))
                raise UsageError(
                    f"{path} gives {name!r} a value on lines {where}; keep one, so it can be set"
                )
        body = self._model.ast_tree.body
        futures = [at + 1 for at, node in enumerate(body) if getattr(node, "module", None) == "__future__"]
        prelude = (
            f"__file__ = {str(path.absolute())!r}; "
            f"show_object = __import__({__name__!r}, fromlist=['_']).as_in_the_editor(show_object)"
        )
        start = max(futures, default=0)
        body[start:start] = ast.parse(prelude).body

    def values(self) -> dict[str, object]:
        """What each parameter becomes at the limit in force."""
        found = {}
        for name, text in self._settings.items():
            try:
                found[name] = _value(text, self._parameters[name].default_value)
            except DesignationError as error:
                raise UsageError(f"--set {name}: {error}") from None
        return found

    def limits_of(self, name: str) -> Limits | None:
        """The tolerance that a number was set to."""
        with logging_sizes() as used:
            value = _value(self._settings[name], self._parameters[name].default_value)
        return next(iter(used), None) if isinstance(value, float) else None

    def build(self, values: Mapping[str, object]) -> dict[str, Part | cq.Assembly]:
        """What the script shows, or else its `result`, by name."""
        try:
            with _own_imports(self._path.absolute().parent), contextlib.redirect_stdout(sys.stderr):
                outcome = self._model.build(dict(values))
        except SystemExit:
            raise UsageError(f"{self._path}: the script called exit() before it was done") from None
        if not outcome.success:
            error = outcome.exception
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == cqgi.CQSCRIPT]
            raise UsageError(
                f"{self._path}: {f'line {lines[-1]}: ' if lines else ''}{type(error).__name__}: {error}"
            )
        shown = [(str(result.options.get("name", "")), result.shape) for result in outcome.results]
        shown = shown or [("", outcome.env.get("result"))]
        shown = [pair for pair in shown if isinstance(pair[1], Part | cq.Assembly)]
        if not shown:
            raise UsageError(f"{self._path} makes no model; call show_object(), or name the model result")
        names = [re.sub(r"[^\w.-]+", "_", name).lower() for name, _ in shown] if len(shown) > 1 else [""]
        if len(set(names)) < len(names):
            names = [str(number + 1) for number in range(len(names))]
        return {name: model for name, (_, model) in zip(names, shown, strict=True)}


def as_in_the_editor(show: Callable[..., None]) -> Callable[..., None]:
    """CQGI's `show_object` takes no list and no name by position, and its calls share their options."""

    def show_object(obj: object, name: Any = None, options: Any = None, **more: object) -> None:
        if isinstance(name, Mapping):
            name, options = None, name
        for model in obj if isinstance(obj, list | tuple) else [obj]:
            show(model, {**(options or {}), **more, **({"name": name} if name else {})})

    return show_object


class _Negatives(ast.NodeTransformer):
    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        number = node.operand.value if isinstance(node.operand, ast.Constant) else None
        if isinstance(node.op, ast.USub) and isinstance(number, int | float):
            return ast.copy_location(ast.Constant(-number), node)
        return node


def _find_parameters(model: Any) -> dict[str, list[int]]:
    """Add what CQGI passes over, negative numbers and annotated names. Gives the lines of each parameter."""
    lines: dict[str, list[int]] = {}
    for node in model.ast_tree.body:
        if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            node.value = _Negatives().visit(node.value)
            found = cqgi.ScriptMetadata()
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            cqgi.ConstantAssignmentFinder(found).visit_Assign(ast.Assign([*targets], node.value))
            model.metadata.parameters.update(found.parameters)
            for name in found.parameters:
                lines.setdefault(name, []).append(node.lineno)
    return lines


def _value(text: str, default: Any) -> object:
    """A parameter that is text takes the designation itself, as for `fitHole`."""
    if isinstance(default, str):
        return text
    if isinstance(default, bool):
        if text.lower() not in ("true", "false"):
            raise DesignationError(f"{text!r} is not true or false")
        return text.lower() == "true"
    if isinstance(default, tuple):
        return tuple(_value(part.strip(), 0.0) for part in text.strip("()").split(","))
    if re.fullmatch(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)", text):
        return float(text) if "." in text else int(text)
    role, rest = next(_ROLE.finditer(text)).groups()
    limits = designation.limits(rest)
    if role:
        limits = designation.as_side(limits, role.lower() == "hole")
    try:
        return float(value_of(limits))
    except DesignationError:
        raise DesignationError(
            f'plain deviations need their kind first: "hole {rest}" or "shaft {rest}"'
        ) from None


@contextlib.contextmanager
def _own_imports(folder: Path) -> Iterator[None]:
    """The script may import its neighbours. They are forgotten, or they would keep one limit's sizes."""
    before = set(sys.modules)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        for name in set(sys.modules) - before:
            file = getattr(sys.modules[name], "__file__", None) or ""
            if file.startswith(f"{folder}{os.sep}") and "site-packages" not in file and "iso286" not in name:
                del sys.modules[name]
