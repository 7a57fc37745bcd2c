"""Each model with one clause changed."""

import ast
import inspect
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from types import ModuleType
from typing import Any, TypeVar

from itayose.properties.proofs.models import auctions, steps

T = TypeVar("T")

COMPARISONS: dict[type[ast.cmpop], tuple[type[ast.cmpop], ...]] = {
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE, ast.NotEq),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE),
    ast.Eq: (ast.LtE, ast.GtE, ast.NotEq),
}
OPPOSITES = {"least": "greatest", "lowest": "highest", "greatest": "least", "highest": "lowest"}


@dataclass(frozen=True)
class Mutant:
    owner: type
    method: str
    rules: tuple[str, ...]
    change: str
    function: Any

    def __str__(self) -> str:
        return f"{self.owner.__name__}.{self.method}: {self.change}"

    def changes(self, model: type) -> bool:
        return next((k for k in model.__mro__ if self.method in vars(k)), None) is self.owner

    def applied_to(self, model: type[T]) -> type[T]:
        if not self.changes(model):
            return model
        return type(model.__name__, (model,), {self.method: self.function()})


def every_mutant() -> Iterator[Mutant]:
    for module in (auctions, steps):
        for owner in ast.parse(inspect.getsource(module)).body:
            for method in owner.body if isinstance(owner, ast.ClassDef) else ():
                if isinstance(method, ast.FunctionDef) and (rules := _rules_of(method)):
                    yield from _mutants_of(module, getattr(module, owner.name), method, rules)  # type: ignore[attr-defined]


def _rules_of(method: ast.FunctionDef) -> tuple[str, ...]:
    marks = (decorator for decorator in method.decorator_list if isinstance(decorator, ast.Call))
    return tuple(ast.literal_eval(rule) for mark in marks for rule in mark.args)


def _mutants_of(
    module: ModuleType, owner: type, method: ast.FunctionDef, rules: tuple[str, ...]
) -> Iterator[Mutant]:
    for place, node in enumerate(ast.walk(method)):
        for changed in _changes(node):
            copy = deepcopy(method)
            _Swap(list(ast.walk(copy))[place], changed).visit(copy)
            source = ast.unparse(copy)

            def function(source: str = source) -> Any:
                scope = dict(vars(module))
                exec(source, scope)
                return scope[method.name]

            change = f"{ast.unparse(node)} -> {ast.unparse(changed)}".replace("self.", "")
            yield Mutant(owner, method.name, rules, change, function)


def _changes(node: ast.AST) -> Iterator[ast.expr]:
    """A clause dropped, a connective, a comparison or a direction turned, or a figure moved."""
    match node:
        case ast.Call(func=ast.Attribute(attr="And" | "Or"), args=[_, _, *_] as clauses):
            other = "Or" if ast.unparse(node.func) == "z3.And" else "And"
            yield ast.Call(ast.Attribute(ast.Name("z3"), other), clauses, [])
            for dropped in clauses:
                yield ast.Call(
                    node.func, [clause for clause in clauses if clause is not dropped], []
                )
        case ast.Call(func=ast.Attribute(attr="Not" | "Abs" | "Implies"), args=[*_, last]):
            yield last
        case ast.Call(func=ast.Attribute(attr="If"), args=[_, *branches]):
            yield from (branch for branch in branches if not isinstance(branch, ast.Constant))
        case ast.Compare(ops=[op]):
            for turned in COMPARISONS.get(type(op), ()):
                yield ast.Compare(node.left, [turned()], node.comparators)
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            yield node.left
            yield ast.BinOp(node, node.op, node.right)
        case ast.Attribute(attr=name) if name in OPPOSITES:
            yield ast.Attribute(node.value, OPPOSITES[name])
        case ast.Attribute(attr="some"):
            yield ast.parse("lambda holds: z3.BoolVal(True)", mode="eval").body


class _Swap(ast.NodeTransformer):
    def __init__(self, old: ast.AST, new: ast.AST) -> None:
        self._old, self._new = old, new

    def visit(self, node: ast.AST) -> ast.AST:
        return self._new if node is self._old else self.generic_visit(node)
