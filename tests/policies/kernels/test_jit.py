import os
import shutil
import subprocess
import sys

import numba

from policies.kernels.jit import kernel
from policies.kernels.sources import digests
from sim.cli.terminal import guarded
from tests.helpers import ROOT


def test_kernels_work_where_no_cache_can_be_written(monkeypatch, capsys):
    def read_only(self):
        raise PermissionError

    monkeypatch.setattr(numba.core.caching._CacheLocator, "ensure_cache_path", read_only)

    @kernel
    def double(x):
        return 2 * x

    guarded(lambda: print(double(21)))()
    printed, told = capsys.readouterr()
    assert (printed, "every run will" in told, "later runs" in told) == ("42\n", True, False)
    assert double.stats.cache_path is None


def test_the_cache_follows_a_kernel_in_another_file(tmp_path):
    shutil.copytree(ROOT / "policies", tmp_path / "policies", ignore=lambda *_: ["__pycache__"])
    (tmp_path / "agents").mkdir()
    head = "from policies.kernels.jit import kernel\n"
    caller = "from policies.kernels.inner import inner\n@kernel\ndef outer(): return inner()"
    (tmp_path / "agents" / "kernels.py").write_text(head + caller)
    (tmp_path / "agents" / "__init__.py").touch()
    program = "from agents.kernels import outer; print(outer(), len(outer.stats.cache_hits))"

    def result(value):
        inner = f"{head}@kernel\ndef inner(): return {value}"
        (tmp_path / "policies" / "kernels" / "inner.py").write_text(inner)
        cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        words = [sys.executable, "-c", program]
        return subprocess.check_output(words, cwd=tmp_path, env=cache, text=True).strip()

    assert [result(1), result(20), result(20)] == ["1 0", "20 0", "20 1"]


def test_only_kernels_change_the_kernels_digest(tmp_path):
    (tmp_path / "sim" / "kernels").mkdir(parents=True)
    for name, source, is_kernel in [
        ("market.py", "x = 1\n", False),
        ("kernels.py", "x = 1\n", True),
        ("kernels/constants.py", "x = 1\n", True),
        ("stray.py", "@kernel\ndef f(): ...\n", True),
    ]:
        before = digests(tmp_path)
        (tmp_path / "sim" / name).write_text(source)
        after = digests(tmp_path)
        assert (after[0] != before[0], after[1] != before[1]) == (True, is_kernel)
