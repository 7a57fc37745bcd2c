"""Which statements of the oracle a scenario runs. Marks in the source cost less than a trace."""

import ast
from typing import Any

from itayose.properties.faults.patching import patched_oracle

from .mutants import sources

Place = tuple[str, int]

reached: set[Place] = set()


class _Marker(ast.NodeTransformer):
    def __init__(self, file: str) -> None:
        self._file = file

    def visit(self, node: ast.AST) -> Any:
        self.generic_visit(node)
        if not isinstance(node, ast.stmt):
            return node
        return [*ast.parse(f"_reached.add({(self._file, node.lineno)!r})").body, node]


def marked_oracle() -> tuple[Any, set[Place]]:
    """An `Oracle` class that adds to `reached` as it runs, and the places that loading it ran."""
    heading = f"from {__name__} import reached as _reached\n"
    marked = {
        file: heading + ast.unparse(_Marker(file).visit(ast.parse(source)))
        for file, source in sources().items()
    }
    reached.clear()
    return patched_oracle(marked), set(reached)
