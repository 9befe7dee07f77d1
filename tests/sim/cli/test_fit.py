"""The command `fit`, and its report."""

import pandas as pd

from sim import PriceModel, fit_prices
from tests.helpers import cli, cli_json

MARKUP = "<img src=x onerror=alert(1)>"


def test_the_json_counts_rows_and_gives_the_coverage(tmp_path):
    out = tmp_path / "new" / "model.json"
    words = ["fit", "invented-2024", "--by", "breed", "--by", "flock", "--out", out]
    data = cli_json(*words, "--test", "invented-2025")
    assert [data[key] for key in ("sold", "unsold", "withdrawn")] == [201, 28, 11]
    assert data["coverage"] == PriceModel.load(out).check.overall.coverage
    assert data["by"] == ["breed", "flock"]
    assert cli_json(*words)["coverage"] is None


def test_the_terminal_says_how_the_table_was_read_and_why_there_is_no_check():
    result = cli("fit", "invented-2024")
    assert "'price' as the price and 'estimate' as the estimate" in result.stderr
    assert "201 sold, 28 unsold (marked 'Passed'), 11 withdrawn" in result.stderr
    assert "not checked on an unseen sale: there is only one sale" in result.stdout
    assert "invented: no such sale took place" in result.stdout


def test_nothing_is_written_if_a_file_is_in_the_way(tmp_path):
    (mine := tmp_path / "mine.html").write_text("mine")
    for flags in (["--out", mine], ["--out", tmp_path / "model.json", "--report", mine]):
        result = cli("fit", "invented-2024", *flags)
        assert result.exit_code == 2
        assert "mine.html: already exists" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_report_is_whole_and_keeps_text_as_text(tmp_path, page):
    table = pd.DataFrame({"price": range(1, 41), "sale": ["$a$ $", "$b^$"] * 20})
    model = fit_prices(table.assign(maker=[MARKUP] * 20 + ["b"] * 20), ["maker"])
    model.report(tmp_path / "check.html")
    page.goto((tmp_path / "check.html").as_uri())
    assert f"held {model.check.overall.coverage:.1%}" in page.inner_text("#finding")
    assert MARKUP in page.inner_text("body")
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True] * 3
    assert "<img" not in model._repr_html_()
    assert repr(model) == "<PriceModel by maker, from 40 prices at 2 sales>"
