"""An export replaces only an earlier one that nobody changed."""

import pandas as pd
import pytest

import sim
from policies import InputError
from tests.helpers import bidder, cli, market

SMALL = market("a", bidder("x", {"a": 9}, solver="split"), rounds=3)
BIDS = "bidder,bundle,value\nann,a,5\n"


def test_a_users_input_stays_and_no_flag_is_suggested(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bids.csv").write_text(BIDS)
    sim.run(SMALL, "run")
    for flags in [], ["--overwrite"]:
        result = cli("export", "run", "--out", ".", *flags)
        assert result.exit_code == 2
        assert "bids.csv" in result.stderr
        assert "--overwrite" not in result.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bids.csv", "run"]
    assert (tmp_path / "bids.csv").read_text() == BIDS


@pytest.mark.parametrize(("home", "place"), [(None, "csv"), ("run", "csv"), ("run", "run/csv")])
def test_an_export_is_replaced_anywhere_until_it_is_edited(tmp_path, home, place, caplog):
    folder, other = tmp_path / place, sim.run(SMALL.vary(rounds=2))
    sim.export_csv(sim.run(SMALL, home and tmp_path / home), folder)
    with pytest.raises(InputError, match="use --overwrite"):
        sim.export_csv(other, folder)
    sim.export_csv(other, folder, overwrite=True)
    assert len(pd.read_csv(folder / "sales.csv")) == 2
    assert "Replaced the earlier export" in caplog.text

    with (folder / "sales.csv").open("a") as file:
        file.write("my total\n")
    with pytest.raises(InputError, match=r"would overwrite sales\.csv, which"):
        sim.export_csv(other, folder, overwrite=True)
    assert (folder / "sales.csv").read_text().endswith("my total\n")


def test_an_export_that_no_list_holds_is_known_by_its_contents(tmp_path):
    run = sim.run(SMALL)
    paths = sim.export_csv(run, tmp_path)
    (tmp_path / ".seqauction-exports.json").unlink()
    with pytest.raises(InputError, match="did not write"):
        sim.export_csv(sim.run(SMALL.vary(rounds=2)), tmp_path, overwrite=True)
    assert sim.export_csv(run, tmp_path, overwrite=True) == paths


def test_a_link_is_the_users_even_if_it_leads_nowhere(tmp_path):
    (link := tmp_path / "bids.csv").symlink_to(tmp_path / "unmounted")
    with pytest.raises(InputError, match="did not write"):
        sim.export_csv(sim.run(SMALL), tmp_path, overwrite=True)
    assert cli("convert", "tight", "--out", link).exit_code == 2
    assert link.is_symlink()
