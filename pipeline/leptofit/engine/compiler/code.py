"""The loops, arrays and variables from which a kernel is written.

A kernel is a Python function that is run once, on `Lanes`, to write its instructions. Python's
own loops are thereby unrolled; those of `Code` are the ones that the machine runs.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any

from leptofit.engine.compiler.lanes import Lanes, Listing, Number

Index = int | str
"""A number, or the name of one that is known when the kernel runs."""


class Code(Listing):
    def __init__(self, width: int) -> None:
        super().__init__(width)
        self._arguments: list[str] = []
        self._cells: list[str] = []
        self._labels = count()

    def text(self, name: str) -> str:
        head = f"define void @{name}({', '.join(self._arguments)}) nounwind {{"
        return "\n".join([*self.declarations, head, *self._cells, *self.lines, "ret void", "}"])

    def array(self, rank: int) -> "Array":
        """The function's next argument, which takes an address and then a shape."""
        address, *shape = (f"%a{len(self._arguments) + i}" for i in range(rank + 1))
        self._arguments += [f"ptr {address}", *(f"i64 {size}" for size in shape)]
        return Array(self, address, shape)

    def range(self, size: Index, backward: bool = False) -> Iterator[Index]:
        counter = self.cell("i64")
        self.lines.append(f"store i64 0, ptr {counter}")
        done = ""

        def has_more() -> str:
            nonlocal done
            done = self.fresh(f"load i64, ptr {counter}")
            return self.pure(f"icmp slt i64 {done}, {size}")

        for _ in self._branch(has_more, repeats=True):
            following = self.pure(f"add i64 {done}, 1")
            self.lines.append(f"store i64 {following}, ptr {counter}")
            yield self.pure(f"sub i64 {size}, {following}") if backward else done

    def while_any(self, condition: Callable[[], Lanes]) -> Iterator[Lanes]:
        """All lanes go round while any must, so the body is told which of them do."""
        for _ in self._branch(lambda: self._any(condition()), repeats=True):
            yield condition()

    def if_any(self, condition: Lanes) -> Iterator[None]:
        return self._branch(lambda: self._any(condition), repeats=False)

    def cell(self, kind: str) -> str:
        """The address of room for one value."""
        name = f"%c{len(self._cells)}"
        self._cells.append(f"{name} = alloca {kind}")
        return name

    def load(self, address: str) -> Lanes:
        return Lanes(self, self.fresh(f"load {self.vector()}, ptr {address}, align 8"))

    def store(self, address: str, value: Number) -> None:
        self.lines.append(f"store {self.constant(value)}, ptr {address}, align 8")

    def _any(self, condition: Lanes) -> str:
        return self.intrinsic("vector.reduce.or", "i1", condition)

    def _branch(self, condition: Callable[[], str], repeats: bool) -> Iterator[None]:
        test, body, end = (f"b{next(self._labels)}" for _ in "123")
        before = self._known
        self.lines.append(f"br label %{test}")
        self.begin_block(test, before)
        self.lines.append(f"br i1 {condition()}, label %{body}, label %{end}")
        self.begin_block(body, before)
        yield
        self.lines.append(f"br label %{test if repeats else end}")
        self.begin_block(end, before)


class Array:
    """Its last axis holds the lanes, and is left out of its shape. Indices are not checked."""

    def __init__(self, code: Code, address: str, shape: Sequence[Index]) -> None:
        self._code, self._address, self.shape = code, address, shape

    def __getitem__(self, indices: Index | tuple[Index, ...]) -> Lanes:
        return self._code.load(self._place(indices))

    def __setitem__(self, indices: Index | tuple[Index, ...], value: Number) -> None:
        self._code.store(self._place(indices), value)

    def shared(self, index: Index, group: Index) -> Lanes:
        """From an array that has either every group of lanes, or one that stands for them all."""
        has_all = self._code.pure(f"icmp sgt i64 {self.shape[-1]}, 1")
        return self[index, self._code.pure(f"select i1 {has_all}, i64 {group}, i64 0")]

    def _place(self, indices: Index | tuple[Index, ...]) -> str:
        code, offset = self._code, "0"
        indices = indices if isinstance(indices, tuple) else (indices,)
        for index, size in zip(indices, self.shape, strict=True):
            offset = code.pure(f"add i64 {code.pure(f'mul i64 {offset}, {size}')}, {index}")
        return code.pure(f"getelementptr {code.vector()}, ptr {self._address}, i64 {offset}")


class Cursor:
    """Counts up as a kernel runs, to fill an axis of unknown use. It stays at the last place."""

    def __init__(self, code: Code, size: Index) -> None:
        self._code, self._last = code, code.fresh(f"sub i64 {size}, 1")
        self._cell = code.cell("i64")
        code.lines.append(f"store i64 0, ptr {self._cell}")

    def take(self) -> Index:
        code = self._code
        place = code.fresh(f"load i64, ptr {self._cell}")
        step = code.pure(f"zext i1 {code.pure(f'icmp slt i64 {place}, {self._last}')} to i64")
        code.lines.append(f"store i64 {code.pure(f'add i64 {place}, {step}')}, ptr {self._cell}")
        return place


class Variables:
    """What one round of a loop hands to the next. Each attribute is a number or a list of them."""

    def __init__(self, code: Code, **first: Any) -> None:
        def room(value: Any) -> Any:
            return [*map(room, value)] if isinstance(value, list) else code.cell(code.vector())

        vars(self).update(_code=code, _cells={name: room(x) for name, x in first.items()})
        for name, value in first.items():
            setattr(self, name, value)

    def __getattr__(self, name: str) -> Any:
        cells = self._cells[name]
        return [*map(self._code.load, cells)] if isinstance(cells, list) else self._code.load(cells)

    def __setattr__(self, name: str, value: Any) -> None:
        cells = self._cells[name]
        pairs = zip(cells, value, strict=True) if isinstance(cells, list) else [(cells, value)]
        for cell, number in pairs:
            self._code.store(cell, number)
