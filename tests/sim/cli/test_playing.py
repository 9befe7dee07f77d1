import pytest
from typer.testing import CliRunner

from sim.cli import app
from tests.helpers import cli

# The rival wants nothing but the lamp, and bids 3 for it.
MARKET = """
rounds = 2
tick = 0.5
ties = "first"
resources = [{ name = "[red]desk" }, { name = "lamp", reserve = 1 }]

[[bidders]]
name = "rival"
endowment = 10
solver = "split"
bundles = [{ resources = ["lamp"], value = 3 }]

[[bidders]]
name = "me"
endowment = 10
learner = "fixed"
prior = { mean = 1.9, sd = 0.01 }
bundles = [{ resources = ["[red]desk", "lamp"], value = 12 }]
"""


@pytest.fixture
def play(tmp_path):
    (path := tmp_path / "market.toml").write_text(MARKET)

    def typed(lines, *flags, code=0):
        words = ["play", str(path), "--bidder", "me", *flags]
        result = CliRunner().invoke(app, words, input=lines, catch_exceptions=False)
        assert result.exit_code == code
        return " ".join(result.stdout.split())

    return typed


def test_a_round_ends_with_the_three_figures(play):
    shown = play("1\n5\npass\nP\n")
    assert "[red]desk + lamp 12" in shown
    assert "You won [red]desk for 1. Auction 2 of 2: lamp. The reserve is 1." in shown
    assert "You hold [red]desk, and have 9 left." in shown
    assert "[red]desk you 1 1 2 lamp you 5 5 2 " in shown
    assert "You earned 6: you got [red]desk + lamp, worth 12, and paid 6." in shown
    assert "would have earned 8.5. It bids 0 for [red]desk, 3.5 for lamp." in shown
    assert "The planner, playing the whole round, would have earned -2." in shown
    assert "[red]desk unsold – pass 2 lamp a rival 3 pass pass" in shown
    assert shown.endswith("In 2 rounds you earned 6.")


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (b"", "Type a number from 1 to 9, or pass."),
        (b"five", "'five' is not a bid."),
        (b"nan", "'nan' is not a bid."),
        (b"\x1b[2J", r"'\x1b[2J' is not a bid."),
        (b"-1", "That is below 0."),
        (b"9.5", "That is more than you can bid."),
        (b"1e308", "That is more than you can bid."),
        (b"0.5", "That is below the reserve."),
        (b"4.2", "the nearest are 4 and 4.5."),
    ],
)
def test_a_slip_asks_again(play, slip, words):
    shown = play(b"1\n" + slip + b"\n9\n")
    assert words in shown
    assert "\x1b" not in shown
    assert "You earned 2:" in shown


@pytest.mark.parametrize("ending", ["", "quit\n5\n"])
def test_the_end_of_input_or_quit_ends_it_cleanly(play, ending):
    assert play("1\n" + ending).endswith("No round was finished.")


def test_ctrl_c_ends_it_with_the_total(play, monkeypatch):
    bids = ["5", "1"]

    def typing(prompt):
        if not bids:
            raise KeyboardInterrupt
        return bids.pop()

    monkeypatch.setattr("builtins.input", typing)
    assert play("", code=130).endswith("In 1 round you earned 6.")


def test_an_estimate_is_not_called_a_best_response(play):
    shown = play("1\n0\npass\npass\n", "--set", "resale=true", "--rounds", "1")
    assert "[red]desk (resale) unsold – you sell" in shown
    assert "a better one may exist" in shown
    assert "A best response" not in shown


def test_an_unknown_bidder_is_refused():
    result = cli("play", "transport", "--bidder", "hauler")
    assert result.exit_code == 2
    assert "transport: unknown bidder 'hauler'; did you mean 'haulier'?" in result.stderr
