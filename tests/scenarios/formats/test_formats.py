import pytest

import scenarios
import sim
from policies import InputError, TooLargeError
from scenarios.loading import bundled
from tests.helpers import CATS, needs_cats
from tests.scenarios.formats.reading import wants

CLEAN = "bidder,bundle,value\nZoë,truck+fuel,1015.5\nZoë,van,9\nrelief,fuel,7.25\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")

SMALL_CATS = """% made up for this test
goods 3
bids 4
dummy 1

0 5.5 0 1 3 #
1 2 2 #
2 4 2 3 #
3 1 0 #
"""


def test_a_clean_csv(load):
    scenario = load(CLEAN)
    assert [resource.name for resource in scenario.resources] == ["truck", "fuel", "van"]
    assert wants(scenario) == {
        "Zoë": [(("truck", "fuel"), 1015.5), (("van",), 9)],
        "relief": [(("fuel",), 7.25)],
    }
    assert [b.endowment for b in scenario.bidders] == [2031, 14.5]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS.replace("1015", "1.015"),
        CLEAN.replace("1015.5", '"$1,015.50"'),
        CLEAN.replace("7.25", '"7,25"').replace("1015.5", '"1015,5"'),
        CLEAN.replace("bidder,bundle,value", " BIDDER , Resources,Value,,"),
        "Bids, as of May,,\n,,\n" + CLEAN.replace("\n", "\n,,\n\n"),
        CLEAN.replace("truck+fuel", '"truck, fuel"'),
        CLEAN.replace("ë", "e\u0308", 1),
    ],
)
def test_a_csv_as_spreadsheets_save_it(load, content):
    assert load(content) == load(CLEAN) == load(content, "market.txt")


def test_a_code_page_is_never_guessed_silently(load):
    with pytest.warns(UserWarning, match="line 2 is not UTF-8"):
        assert load(CLEAN.encode("cp1252")) == load(CLEAN)
    polish = CLEAN.replace("Zoë", "Łódź")
    assert load(polish.encode("cp1250"), encoding="cp1250") == load(polish)


def test_optional_columns(load):
    text = "bidder,bundle,value,Budget,Money Value\nb,x,4,,\nb,y,5,12,0.5\n"
    (only,) = load(text).bidders
    assert (only.endowment, only.money_value) == (12, 0.5)
    with pytest.warns(UserWarning, match="'notes' is not used"):
        load("bidder,bundle,value,notes\nb,x,4,hello\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("bidder;bundle;value\nb;x;1.234\n", "line 2: value: '1.234' could be 1.234 or 1234"),
        ('bidder,bundle,value\nb,x,"1,234"\n', "line 2: value: '1,234' could be"),
        ("bidder;bundle;value\nb;x;1,5\nb;y;2.5\n", "line 3: value: '2.5' does not use ','"),
        (CLEAN.replace("7.25", "7,25"), "line 4: more cells than the header"),
        (CLEAN.replace("7.25", "n/a"), "line 4: value: 'n/a' is not a number"),
        (CLEAN.replace("7.25", "-1"), "line 4: value: must be finite and not negative"),
        (CLEAN.replace("relief", ""), "line 4: the bidder is empty"),
        (CLEAN.replace("relief,fuel", "relief,Fuel"), "line 4: 'Fuel' and the earlier 'fuel'"),
        (
            CLEAN.replace("+", " "),
            "line 2: the bundle 'truck fuel' could be one resource or several",
        ),
        (CLEAN.replace("value", "valeu"), "line 1: unknown column 'valeu'; did you mean 'value'"),
        ("bidder,bundle,value,budget\nb,x,1,5\nb,y,1,6\n", "line 3: endowment is 6, but 5"),
        ("bidder,bundle,value\n", "no rows under the header"),
        ("", "found no header line"),
    ],
)
def test_an_unclear_csv_is_refused_with_its_line(load, content, message):
    with pytest.raises(InputError) as caught:
        load(content)
    assert message in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_toml_saved_on_windows(load, encoding):
    content = bundled()["transport"].replace("\n", "\r\n").encode(encoding)
    assert load(content, "market.toml") == scenarios.load("transport")


def test_toml_whose_comments_look_like_a_header_is_still_toml(load):
    text = "# columns: name, bidder, bundle, value\n" + bundled()["transport"]
    assert load(text, "market.toml") == scenarios.load("transport")


def test_cats_dummies_mark_alternatives_and_are_not_sold(load):
    scenario = load(SMALL_CATS, "any.name")
    assert [resource.name for resource in scenario.resources] == ["g0", "g1", "g2"]
    assert wants(scenario) == {
        "b0": [(("g0", "g1"), 5.5), (("g2",), 4)],
        "b1": [(("g2",), 2)],
        "b2": [(("g0",), 1)],
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SMALL_CATS.replace("4 2 3", "4 2 -2"), "line 8: dummy good -2 is past the 1 dummies"),
        (SMALL_CATS.replace("4 2 3", "4 3"), "line 8: bid 2 has only a dummy good"),
        (SMALL_CATS.replace("4 2 3", "4 9"), "line 8: good 9 is past"),
        (SMALL_CATS.replace("5.5", "5,5"), "line 6: the value '5,5' is not a number"),
        (SMALL_CATS.replace("5.5", "nan"), "line 6: a bundle's value must be finite"),
        (SMALL_CATS.replace("bids 4", "bids 5"), "has 4 of 5 bids"),
        (SMALL_CATS[:-3], "line 9: a bid is"),
        (
            SMALL_CATS.replace("goods 3", "goods 999999999"),
            "line 2: goods 999,999,999 is more than",
        ),
    ],
)
def test_bad_cats_files_are_refused_with_their_line(load, content, message):
    with pytest.raises(InputError) as caught:
        load(content, "bids.txt")
    assert message in str(caught.value)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**32)
    with pytest.raises(TooLargeError, match="8 MiB"):
        scenarios.load(tmp_path / "huge.csv")


PUBLISHED = {
    "arbitrary-100-100-0000": (18, 4812.372),
    "arbitrary-100-100-0001": (23, 4478.87589),
    "arbitrary-100-100-0002": (22, 4014.1412),
    "arbitrary-100-100-0003": (23, 3819.2256),
    "arbitrary-100-100-0004": (25, 4222.6743),
    "regions-20": (17, 1402.2398),
    "paths-20": (30, 10.63826),
    "matching-20": (16, 61.83473),
    "scheduling-20": (5, 26.83227),
    "L6-20": (60, 14552.099),
}


@needs_cats
@pytest.mark.parametrize("name", PUBLISHED)
def test_cats_instances_give_their_optimum(name):
    market = scenarios.load(CATS / f"{name}.txt").vary(rounds=2, exploitability_samples=0)
    run = sim.run(market)
    assert (len(run.scenario.bidders), run.optimum.welfare) == pytest.approx(PUBLISHED[name])
    assert run.optimum.proven


@needs_cats
@pytest.mark.parametrize("name", ["arbitrary-100-100-0000", "regions-20", "matching-20", "L6-20"])
def test_bidders_learn_on_cats_instances(name):
    market = scenarios.load(CATS / f"{name}.txt").vary(exploitability_samples=0)
    summary = sim.run(market, bids_every=0, beliefs_every=0).summary
    assert summary.final_efficiency > summary.early_efficiency
    assert (len(summary.bidders), summary.optimal_welfare) == pytest.approx(PUBLISHED[name])
    assert summary.optimum_proven


@needs_cats
def test_the_largest_instance_reports_bounds():
    run = sim.run(scenarios.load(CATS / "regions-256.txt").vary(rounds=3, optimum_seconds=1))
    low, high = run.summary.optimum_bounds
    assert len(run.summary.bidders) == 211
    assert not run.summary.optimum_proven
    assert 0 < low < high <= run.summary.optimal_welfare
    assert high >= 16654.5569
