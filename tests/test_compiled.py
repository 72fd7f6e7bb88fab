"""The cache of compiled kernels follows edits in other files."""

import subprocess
import sys
import threading

import pytest

from dfel_kit.compiled import in_threads


@pytest.mark.slow
def test_a_changed_callee_or_constant_is_compiled_again(tmp_path):
    package = tmp_path / "kernels"
    package.mkdir()
    head = "from dfel_kit.compiled import kernel\n"
    (package / "__init__.py").write_text("")
    (package / "outer.py").write_text(
        f"{head}from kernels.inner import OFFSET, step\n"
        "@kernel\ndef total(x):\n    return step(x) + OFFSET\n"
    )

    def total(factor, offset):
        (package / "inner.py").write_text(
            f"{head}OFFSET = {offset}\n@kernel\ndef step(x):\n    return {factor} * x\n"
        )
        code = "from kernels.outer import total; print(total(1), len(total.stats.cache_hits))"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path).split()

    assert total(2, 0) == [b"2", b"0"]
    assert total(2, 0) == [b"2", b"1"]
    assert total(30, 100) == [b"130", b"0"]


def test_threads_keep_the_order_and_may_be_nested():
    table = in_threads(lambda row: in_threads(lambda n: row * n, range(5), 3), range(40), 3)
    assert table == [[row * n for n in range(5)] for row in range(40)]
    assert in_threads(str, []) == []


def test_an_error_in_another_thread_reaches_the_caller():
    both, caller = threading.Barrier(2, timeout=60), threading.current_thread()

    def work(_):
        both.wait()
        if threading.current_thread() is not caller:
            raise IndexError("from the other thread")

    with pytest.raises(IndexError, match="other thread"):
        in_threads(work, range(2), 2)
