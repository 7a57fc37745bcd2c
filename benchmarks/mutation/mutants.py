"""Making the mutants, with cosmic-ray's operators."""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate
from typing import Any

from cosmic_ray.ast import ast_nodes, get_ast  # type: ignore[import-untyped]
from cosmic_ray.operators.provider import OperatorProvider  # type: ignore[import-untyped]

from itayose.properties.faults.patching import ORACLE

# cosmic-ray can swap any operator for any other and remove decorators. Most of that only raises
# TypeError or breaks every case alike, which would flatter the score.
ARITHMETIC = ("Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul", "FloorDiv_Mul", "Mod_FloorDiv")
BOUNDARIES = ("Lt_LtE", "LtE_Lt", "Gt_GtE", "GtE_Gt")
REVERSALS = ("Lt_Gt", "LtE_GtE", "Gt_Lt", "GtE_LtE", "Eq_NotEq", "NotEq_Eq", "Is_IsNot", "IsNot_Is")
OPERATORS = (
    *(f"ReplaceBinaryOperator_{swap}" for swap in ARITHMETIC),
    *(f"ReplaceComparisonOperator_{swap}" for swap in BOUNDARIES + REVERSALS),
    "ReplaceUnaryOperator_Delete_Not",
    "ReplaceUnaryOperator_Delete_USub",
    "AddNot",
    "ReplaceTrueWithFalse",
    "ReplaceFalseWithTrue",
    "ReplaceAndWithOr",
    "ReplaceOrWithAnd",
    "ReplaceBreakWithContinue",
    "ReplaceContinueWithBreak",
    "NumberReplacer",
    "ZeroIterationForLoop",
)
ONLY_RECORD = ("undefined.py",)
RECORDING = re.compile(
    r"(\w+\.)*(undefined\.\w+|trace\.(cite|check|note|require|mark|missing)\w*)\("
)


@dataclass(frozen=True)
class Mutant:
    file: str
    statement: int
    """The line on which the mutated statement begins."""
    start: int
    end: int
    new: str
    label: str
    """The function, then the line with the change marked `«old→new»`. It has no line number."""

    @property
    def key(self) -> str:
        return f"{self.file} {self.label}"

    def source(self) -> str:
        original = sources()[self.file]
        return original[: self.start] + self.new + original[self.end :]


@cache
def sources() -> dict[str, str]:
    return {
        path.relative_to(ORACLE).as_posix(): path.read_text(encoding="utf-8")
        for path in sorted(ORACLE.rglob("*.py"))
    }


def every_mutant() -> Iterator[Mutant]:
    for file in (file for file in sources() if not file.endswith(ONLY_RECORD)):
        seen: Counter[str] = Counter()
        for mutant in sorted(_mutants_of(file), key=lambda mutant: mutant.start):
            seen[mutant.label] += 1
            nth = seen[mutant.label]
            yield mutant if nth == 1 else replace(mutant, label=f"{mutant.label} #{nth}")


def _mutants_of(file: str) -> Iterator[Mutant]:
    source = sources()[file]
    offsets = [0, 0, *accumulate(map(len, source.splitlines(keepends=True)))]
    statements = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.stmt)]
    operators = [OperatorProvider()[name]() for name in OPERATORS]
    for node in ast_nodes(get_ast(source)):
        for operator in operators:
            for index, span in enumerate(operator.mutation_positions(node)):
                start, end, node_start, node_end = (
                    offsets[line] + column for line, column in (*span, node.start_pos, node.end_pos)
                )
                code = _mutated(node, operator, index)
                new = code[start - node_start : len(code) - (node_end - end)].strip()
                around = [s for s in statements if _holds(s, span[0][0])]
                if _only_records(around[-1]):
                    continue
                scope = next((s.name for s in around[::-1] if isinstance(s, ast.FunctionDef)), "")
                label = f"{scope}: " * bool(scope) + _marked(source, start, end, new)
                yield Mutant(file, around[-1].lineno, start, end, new, label)


def _only_records(statement: ast.stmt) -> bool:
    """Whether it does nothing but cite, note or mark, which no engine's reply can show."""
    if isinstance(statement, ast.If | ast.For):
        is_bare = not any(isinstance(node, ast.NamedExpr) for node in ast.walk(statement))
        return is_bare and all(map(_only_records, (*statement.body, *statement.orelse)))
    is_a_call = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call)
    return is_a_call and bool(RECORDING.match(ast.unparse(statement)))


def _holds(statement: ast.stmt, line: int) -> bool:
    first = min(node.lineno for node in (statement, *getattr(statement, "decorator_list", ())))
    return first <= line <= (statement.end_lineno or 0)


def _mutated(node: Any, operator: Any, index: int) -> str:
    """The operators work in place, so each is given a copy of the one node."""
    copy = deepcopy(node, {id(node.parent): node.parent})
    return str(operator.mutate(copy, index).get_code(include_prefix=False))


def _marked(source: str, start: int, end: int, new: str) -> str:
    old = source[start:end]
    if new.split() == ["not", *old.split()]:
        old, new, end = "", "not ", start
    before = source[source.rfind("\n", 0, start) + 1 : start]
    after = source[end : source.index("\n", end)]
    return " ".join(f"{before}«{old}→{new}»{after}".split())
