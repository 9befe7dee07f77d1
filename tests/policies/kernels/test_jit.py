import os
import re
import shutil
import subprocess
import sys

import numba

from policies.attributes import PACKAGES
from policies.kernels.jit import kernel, source_digest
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


def test_kernels_elsewhere_take_nothing_that_the_cache_does_not_follow():
    sources = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    texts = [path.read_text(encoding="utf-8") for path in sources]
    ours = rf"^(?:from|import) ((?:{'|'.join(PACKAGES)})\S*)"
    taken = {name for text in texts if "@kernel\n" in text for name in re.findall(ours, text, re.M)}
    assert {name for name in taken if not name.startswith("policies.kernels.")} == {
        "policies.arrays"
    }


def test_a_digest_follows_the_source_but_not_its_line_ends(tmp_path):
    def digest(source):
        (tmp_path / "market.py").write_bytes(source)
        return source_digest({"sim": tmp_path})

    assert digest(b"x = 1\n") == digest(b"x = 1\r\n") != digest(b"x = 2\n")
