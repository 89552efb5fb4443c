"""Numbers whose arithmetic is not done, but written down as LLVM instructions.

Each stands for one value in each of several lanes, which the processor works on at once.
What happens in one lane never depends on another.
"""

import struct
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

Number: TypeAlias = "Lanes | float"
Vector: TypeAlias = "list[Lanes]"
REAL, TRUTH, BITS = "double", "i1", "i64"


class Listing:
    """The instructions of one function, so far."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.lines: list[str] = []
        self.declarations: dict[str, None] = {}
        self._known: dict[str, str] = {}

    def vector(self, kind: str = REAL) -> str:
        return f"<{self.width} x {kind}>"

    def constant(self, number: Number) -> "Lanes":
        if isinstance(number, Lanes):
            return number
        return Lanes(self, f"splat (double 0x{struct.pack('>d', number).hex()})")

    def fresh(self, instruction: str) -> str:
        """Write an instruction, and return the name of its result."""
        name = f"%v{len(self.lines)}"
        self.lines.append(f"{name} = {instruction}")
        return name

    def pure(self, instruction: str) -> str:
        """The same, for one whose result may be used again in its block, and in those within."""
        if instruction not in self._known:
            self._known[instruction] = self.fresh(instruction)
        return self._known[instruction]

    def begin_block(self, label: str, known: Mapping[str, str]) -> None:
        """`known` are the results of the blocks that always run before it."""
        self.lines.append(f"{label}:")
        self._known = dict(known)

    def intrinsic(self, name: str, result: str, argument: "Lanes") -> str:
        suffix = "f64" if argument.kind == REAL else argument.kind
        function = f"{result} @llvm.{name}.v{self.width}{suffix}"
        self.declarations[f"declare {function}({self.vector(argument.kind)})"] = None
        return self.pure(f"call {function}({argument})")


def _operator(
    instruction: str, kind: str = REAL, reflected: bool = False
) -> Callable[["Lanes", Number], "Lanes"]:
    def apply(self: "Lanes", other: Number) -> "Lanes":
        left, right = (self, self.listing.constant(other))[:: -1 if reflected else 1]
        return self.then(f"{instruction} {left}, {right.name}", kind)

    return apply


@dataclass(frozen=True, eq=False)
class Lanes:
    """As in NumPy, nothing raises: a fault gives NaN or infinity, and NaN fails comparisons."""

    listing: Listing
    name: str
    kind: str = REAL

    __add__ = __radd__ = _operator("fadd")
    __mul__ = __rmul__ = _operator("fmul")
    __sub__ = _operator("fsub")
    __rsub__ = _operator("fsub", reflected=True)
    __truediv__ = _operator("fdiv")
    __rtruediv__ = _operator("fdiv", reflected=True)
    __lt__ = _operator("fcmp olt", TRUTH)
    __le__ = _operator("fcmp ole", TRUTH)
    __gt__ = _operator("fcmp ogt", TRUTH)
    __ge__ = _operator("fcmp oge", TRUTH)
    equals = _operator("fcmp oeq", TRUTH)
    __and__ = _operator("and", TRUTH)
    __or__ = _operator("or", TRUTH)

    def __str__(self) -> str:
        return f"{self.listing.vector(self.kind)} {self.name}"

    def __bool__(self) -> bool:
        raise TypeError("lanes have no value until the kernel runs; use `where`")

    def __neg__(self) -> "Lanes":
        return self.then(f"fneg {self}")

    def __invert__(self) -> "Lanes":
        return self.then(f"xor {self}, splat (i1 true)", TRUTH)

    def __abs__(self) -> "Lanes":
        return self._call("fabs")

    def times_plus(self, factor: Number, term: Number) -> "Lanes":
        """Quicker where the processor can round only once. Not for a model's own arithmetic, in
        which 1000 − 0.9 × 1000 − 100 would then fall below 0.
        """
        constant = self.listing.constant
        product = self.then(f"fmul contract {self}, {constant(factor).name}")
        return self.then(f"fadd contract {product}, {constant(term).name}")

    def sqrt(self) -> "Lanes":
        return self._call("sqrt")

    def floor(self) -> "Lanes":
        return self._call("floor")

    def ceil(self) -> "Lanes":
        return self._call("ceil")

    def at_least(self, low: Number) -> "Lanes":
        return where(self < low, low, self)

    def at_most(self, high: Number) -> "Lanes":
        return where(self > high, high, self)

    def on_bits(self, instruction: str, operand: int) -> "Lanes":
        """Apply an integer instruction to the 64 bits that store each number."""
        bits = self.then(f"bitcast {self} to {self.listing.vector(BITS)}", BITS)
        bits = self.then(f"{instruction} {bits}, splat (i64 {operand})", BITS)
        return self.then(f"bitcast {bits} to {self.listing.vector()}")

    def then(self, instruction: str, kind: str = REAL) -> "Lanes":
        return Lanes(self.listing, self.listing.pure(instruction), kind)

    def _call(self, name: str) -> "Lanes":
        return Lanes(self.listing, self.listing.intrinsic(name, self.listing.vector(), self))


def where(condition: Lanes, if_true: Number, if_false: Number) -> Lanes:
    constant = condition.listing.constant
    return condition.then(f"select {condition}, {constant(if_true)}, {constant(if_false)}")
