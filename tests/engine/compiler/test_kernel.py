import gc

import llvmlite.binding as llvm
import numpy as np
import pytest
import sympy
from kit import ROOT

from leptofit.engine.compiler.code import Variables
from leptofit.engine.compiler.kernel import LANES, Kernel, _compiled, from_lanes, into_lanes
from leptofit.engine.compiler.lanes import where
from leptofit.engine.equations import Equations
from leptofit.engine.solvers.dormand_prince import DORMAND_PRINCE
from leptofit.engine.solvers.stepping import Stepper
from leptofit.model import TIME, load_model, symbol, unevaluated


def count_halvings(code, numbers, counts):
    for group in code.range(numbers.shape[0]):
        now = Variables(code, x=numbers[group], count=0)
        for going in code.while_any(lambda now=now: now.x >= 2):
            now.x, now.count = where(going, now.x / 2, now.x), now.count + where(going, 1, 0)
        counts[group] = now.count


@pytest.mark.parametrize("rows", [0, 1, LANES, 3 * LANES + 1])
def test_each_lane_goes_round_a_loop_as_often_as_it_needs(rows):
    numbers = 3.0 ** np.arange(rows)
    counts = np.full_like(into_lanes(numbers), np.nan)
    Kernel(count_halvings, numbers=1, counts=1)(into_lanes(numbers), counts)
    np.testing.assert_array_equal(from_lanes(counts, rows), np.log2(numbers).astype(int))


def test_a_kernel_keeps_its_machine_code_when_the_cache_lets_go():
    counts = np.empty((1, LANES))
    call = Kernel(count_halvings, numbers=1, counts=1).bind(np.full_like(counts, 8), counts)
    _compiled.cache_clear()
    gc.collect()
    call()
    assert (counts == 3).all()


def test_a_loop_can_run_backward():
    def sum_from_the_end(code, x):
        now = Variables(code, total=0)
        for i in code.range(x.shape[0], backward=True):
            x[i] = now.total = now.total + x[i]

    Kernel(sum_from_the_end, width=1, x=1)(x := np.array([1.0, 20, 300]))
    assert list(x) == [321, 320, 300]


@pytest.mark.parametrize(
    "unfit", [np.ones((2, LANES), int), np.ones((2, LANES - 1)), np.ones((4, LANES))[::2]]
)
def test_an_array_that_would_be_misread_is_refused(unfit):
    with pytest.raises(ValueError, match="a kernel"):
        Kernel(count_halvings, numbers=1, counts=1)(unfit, np.ones((2, LANES)))


def test_python_cannot_branch_on_lanes():
    with pytest.raises(TypeError, match="use `where`"):
        Kernel(lambda code, x: max(x[0], 0), x=1)


@pytest.mark.parametrize(
    ("triple", "processor"),
    [
        ("x86_64-pc-windows-msvc", "nehalem"),
        ("x86_64-pc-windows-msvc", "haswell"),
        ("arm64-apple-darwin", "apple-m1"),
    ],
)
def test_a_solver_compiles_for_other_machines_and_calls_no_library_there(triple, processor):
    """Windows' `__chkstk` only makes room on the stack, and LLVM knows where to find it."""
    model, x = load_model(ROOT / "models" / "spillover.yaml"), symbol("I")
    levels = [sympy.log(x), unevaluated.Tanh(x), x**TIME, sympy.sqrt(x)]
    text = Stepper(Equations(model, [x], levels, ["drift"]), DORMAND_PRINCE).kernel.text
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple(triple).create_target_machine(processor, codemodel="small")
    lines = map(str.split, machine.emit_assembly(llvm.parse_assembly(text)).splitlines())
    instructions = [words for words in lines if words]
    assert any("sqrt" in "".join(words) for words in instructions)
    assert {words[1] for words in instructions if words[0] in ("callq", "bl")} <= {"__chkstk"}
