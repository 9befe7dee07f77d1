import numba

from policies.kernels.jit import kernel


def test_kernels_work_where_no_cache_can_be_written(monkeypatch):
    def read_only(self):
        raise PermissionError

    monkeypatch.setattr(numba.core.caching._CacheLocator, "ensure_cache_path", read_only)

    @kernel
    def double(x):
        return 2 * x

    assert double(21) == 42
    assert double.stats.cache_path is None
