import pytest

import scenarios


@pytest.fixture
def load(tmp_path):
    def load(content, name="market.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return scenarios.load(tmp_path / name, **options)

    return load
