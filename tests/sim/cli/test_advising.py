import pytest

import seqauction as sa
from tests.advice_cases import model, plan_for
from tests.helpers import cli, cli_json

ADVISE = ["advise", "invented-shortlist", "--prices", "m.json", "--budget", 6000, "--tick", 25]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model().save("m.json")
    return tmp_path


@pytest.mark.parametrize("premium", ["12.5%", "12.5", "0.125"])
def test_the_flags_give_pythons_plan(folder, premium):
    (folder / "so-far.csv").write_text("lot,price,team\n13,1333,Ours\n39,400,Theirs\n48,5,Theirs\n")
    flags = ["--at-most", 3, "--at-most", "Fell=2", "--premium", premium, "--auction", "dutch"]
    data = cli_json(
        *ADVISE, *flags, "--so-far", "so-far.csv", "--bidder", "ours", "--out", "s.html"
    )
    plan = plan_for(at_most={"total": 3, "Fell": 2}, premium=0.125, auction="dutch")
    assert (data["next_lot"], data["limit"]) == ("51", plan.limit(51, {13: 1333}))
    assert data["expected_surplus"] == plan.after("so-far.csv", bidder="Ours").expected_surplus
    assert (folder / data["page"]).is_file()


def test_it_says_the_next_limit_and_what_to_expect():
    said = cli(*ADVISE, "--at-most", 3).stdout
    assert f"Next is lot 13: bid up to {plan_for(at_most=3).limit(13):,.0f}." in said
    assert "going home with nothing" in said


def test_a_replay():
    found = cli_json(*ADVISE, "--replay", "invented-results")["replay"]
    summary = sa.replay(plan_for(), "invented-results").summary
    assert [found["hindsight"], found["surplus"]] == list(summary["surplus"][:2])
    assert "A replay flatters" in cli(*ADVISE, "--replay", "invented-results").stdout


def test_a_scenarios_bidder_bids_as_solve_says():
    words = ["transport", "--bidder", "haulier", "--set", "auction=english"]
    advised, solved = cli_json("advise", *words), cli_json("solve", *words)
    assert advised["limit"] == solved["bid"]
    assert advised["expected_surplus"] == pytest.approx(solved["value"] - 30)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (ADVISE[:2], "A shortlist needs --prices MODEL"),
        (ADVISE[:4], "needs a budget"),
        ([*ADVISE, "--premium", "1"], "--premium takes a share below 100%"),
        ([*ADVISE, "--seed", 3], "are for a scenario"),
        ([*ADVISE, "--out", "m.json"], "m.json: already exists"),
    ],
)
def test_bad_input_exits_2(words, message):
    result = cli(*words)
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize("flag", ["--so-far", "--replay"])
def test_the_flag_that_an_error_suggests_reads_the_results(folder, flag):
    (folder / "results.csv").write_text("Name,price\n13,1333\n")
    words = [*ADVISE, flag, "results.csv"]
    assert "--results-columns lot=Name" in cli(*words).stderr
    data = cli_json(*words, "--results-columns", "lot=Name")
    paid = data["replay"]["lots"][0]["paid"] if "replay" in data else data["spent"]
    assert paid == 1333
