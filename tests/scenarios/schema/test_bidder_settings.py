"""Settings for the size of a market, and for one bidder's values and value of money."""

import pytest

import seqauction as sa
from scenarios.schema.parts import bundles_of
from tests.helpers import cli, cli_json


def values_in(scenario):
    return {b.name: [each.value for each in bundles_of(b)] for b in scenario.resolve().bidders}


@pytest.mark.parametrize(
    ("name", "bidder"), [("paper", "b1"), ("airport", "commuter line"), ("private", "bidder 2")]
)
def test_one_bidders_values_and_money_change_and_nobody_elses(name, bidder):
    before = sa.load(name)
    after = before.vary(**{f"{bidder}.value_scale": 3, f"{bidder}.money_value": 0.25})
    after = after.vary(**{f"{bidder}.value_scale": 0.5})
    scaled = pytest.approx([1.5 * value for value in values_in(before)[bidder]])
    assert values_in(after) == values_in(before) | {bidder: scaled}
    assert [b.name for b in after.resolve().bidders if b.money_value == 0.25] == [bidder]
    assert {b.money_value for b in after.vary(money_value=2).resolve().bidders} == {2}


def test_they_reach_a_file_and_a_derived_endowment(tmp_path):
    (bids := tmp_path / "bids.csv").write_text("bidder,bundle,value\nann,van,5\nbo,van,8\n")
    assert cli_json("optimum", bids, "--set", "ann.value_scale=2")["allocation"] == {"ann": ["van"]}
    assert sa.load(bids).vary(**{"ann.value_scale": 2}).bidders[0].endowment == 20
    flags = "--set", "b0.value_scale=2", "--set", "b1.money_value=power:exponent=0.5"
    flags += "--set", "resources=4", "--rounds", 2
    assert cli("run", "paper", *flags, "--out", tmp_path / "run").exit_code == 0
    played = sa.open_run(tmp_path / "run").scenario
    assert (len(played.resources), played.bidders[1].money_value) == (4, sa.PowerUtility(0.5))


@pytest.mark.parametrize(
    ("name", "setting", "message"),
    [
        ("paper", "b9.value_scale=2", "unknown bidder 'b9'"),
        ("paper", "b0.value_scale=-1", "b0.value_scale: must be a number from 0 up"),
        ("transport", "relief.value_scale=big", "must be a number from 0 up, got 'big'"),
        ("transport", "resources=3", "how many a [generator] draws"),
    ],
)
def test_a_bad_one_is_refused(name, setting, message):
    result = cli("optimum", name, "--set", setting)
    assert (result.exit_code, message in result.stderr) == (2, True)
