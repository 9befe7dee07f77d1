"""The page in a real browser. The tests share one server, and one page that is loaded once."""

import socket
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

import scenarios
import sim
from scenarios.loading import bundled
from sim.dashboard.session import Session
from sim.views.text.numbers import percent, with_spread
from tests.helpers import COMMAND, cli, free_port, is_listening, started, wait_until
from tests.sim.dashboard.frames import written

NAME = "<img src=x onerror=alert(1)>{{7*7}}&a=%41"
RESOURCE = "IPY_MODEL_<script>alert(1)</script>"
SETTINGS = {
    f"solver.{NAME}": "uniform:6",
    "learner": "gaussian",
    "seed": "42",
    "rounds": "120",
    "stride": "50",
}

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def market_file(tmp_path_factory):
    text = bundled()["transport"].replace('"haulier"', f'"{NAME}"')
    return written(tmp_path_factory.mktemp("served"), text.replace('"truck"', f'"{RESOURCE}"'))


@pytest.fixture(scope="module")
def scenario(market_file):
    """As the server's flags change it."""
    return scenarios.load(market_file).vary(learner="announced", rounds=30, ties="first")


@pytest.fixture(scope="module")
def port(market_file):
    """Of a server that is starting, while the browser does."""
    port, flags = free_port(), ["--learner", "announced", "--rounds", 30, "--set", "ties=first"]
    with started(*COMMAND, "serve", market_file, *flags, "--port", port, "--no-browser") as server:
        yield port
        server.kill()
        assert "Traceback" not in server.communicate()[1]


@pytest.fixture(scope="module")
def first_shown(port, shared_page):
    """The controls' values when the page is loaded, once, from an address with settings."""
    wait_until(lambda: is_listening(port))
    shared_page.goto(f"http://127.0.0.1:{port}/?{urlencode(SETTINGS)}")
    expect(shared_page.locator(".status")).to_be_visible()
    labels = "Its solver", "Learner", "Seed", "Rounds", "Rounds per step"
    yield [shared_page.get_by_label(label, exact=True).input_value() for label in labels]
    shared_page.goto("about:blank")  # or it would report that the server has gone


@pytest.fixture
def page(first_shown, shared_page):
    """At round 0 of the served market, since choosing a scenario drops every setting."""
    shared_page.set_viewport_size({"width": 1280, "height": 720})
    shared_page.get_by_label("Scenario").select_option("")
    press(shared_page, "Reset")
    expect(shared_page.locator(".dashboard")).to_have_attribute("aria-busy", "false")
    return shared_page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.get_by_label(label, exact=True).press("Enter")


def expect_round(page, run, round):
    expect(page.locator(".status")).to_contain_text(f"Round {round} of {run.played}")
    if round:
        efficiency = percent(run.rounds["efficiency"][round - 1])
        expect(page.locator("#efficiency .figure")).to_have_text(efficiency)
        revenue = run.rounds["revenue"][round - 1]
        expect(page.locator("#revenue .figure")).to_have_text(f"{revenue:g}")
        completed = run.table("outcomes", round, round).dropna(subset="bundle")["value"]
        marked = page.locator("#bidders .marked td:last-child")
        expect(marked).to_have_text([f"{value:g}" for value in completed])
        winners = run.table("sales", round, round)["winner"].fillna("unsold").tolist()
        expect(page.locator("#sales td:nth-child(2)")).to_have_text(winners)


def expect_reading(page, name, across, down, text):
    chart = page.locator(f"#{name} .chart").first
    box = chart.locator("canvas").bounding_box()
    chart.locator("canvas").hover(position={"x": across * box["width"], "y": down * box["height"]})
    expect(chart.locator(".reading")).to_contain_text(text)


def test_the_page_shows_what_the_library_computes(page, scenario):
    run = sim.run(scenario)
    for round in range(3):
        expect_round(page, run, round)
        press(page, "Step")
    expect_round(page, run, 3)
    expect(page.locator(".description")).to_have_text(scenario.description)
    expect(page.locator("#bidders td").first).to_have_text(NAME)
    bids = run.table("bids", 3, 3).merge(run.table("sales", 3, 3)).query("bidder != winner")
    assert len(bids)
    for lost in bids.itertuples():
        row = page.locator("#sales tr", has_text=lost.resource)
        expect(row.locator("td").last).to_contain_text(f"{lost.bid:g} ({lost.bidder})")
    sale = run.table("sales", 3, 3).iloc[0]
    belief = run.table("beliefs", 3, 3).iloc[0]
    expect_reading(page, "efficiency", 0.9, 0.5, f"ency: {percent(run.rounds.efficiency[2])}")
    expect_reading(page, "revenue", 0.9, 0.5, f"revenue: {run.rounds.revenue[2]:g}")
    expect_reading(page, "winners", 0.85, 0.12, f"{RESOURCE}: {NAME}, for {sale['price']:g}")
    expect_reading(page, "prices", 0.9, 0.5, f"round 3 price: {sale['price']:g}")
    expect_reading(page, "prices", 0.9, 0.5, with_spread(belief["mean"], belief["sd"]))

    for width in 390, 800, 1400:
        page.set_viewport_size({"width": width, "height": 900})
        controls, plots = (page.locator(part).bounding_box() for part in ("aside", "main"))
        beside = controls["x"] + controls["width"] <= plots["x"]
        assert beside or controls["y"] + controls["height"] <= plots["y"]
        assert plots["x"] + plots["width"] <= width


def test_a_blank_or_refused_entry_gives_way_to_the_value_in_force(page):
    expect(page.get_by_label("Learner")).to_have_value("announced")
    for text in "", "many":
        enter(page, "Rounds", text)
        expect(page.get_by_label("Rounds", exact=True)).to_have_value("30")
    expect(page.get_by_role("alert")).to_contain_text("must be a whole number")
    assert "?" not in page.url


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (1280, 400), (390, 640)])
def test_an_error_lies_within_the_window(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.get_by_label("Learner").select_option("by_history")
    alert = page.get_by_role("alert")
    expect(alert).to_contain_text('set the disclosure to "named"')
    for part in page.locator("#policy"), page.get_by_label("Scenario"):
        part.scroll_into_view_if_needed()
        expect(alert).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Dismiss").click()
    expect(alert).to_have_count(0)


def test_an_address_opens_with_its_settings(first_shown):
    assert first_shown == list(SETTINGS.values())


def test_settings_go_into_the_address_and_play_stops_at_the_last_round(page, scenario):
    page.get_by_label("Its solver").select_option("uniform:6")
    page.get_by_label("Learner").select_option("gaussian")
    enter(page, "Seed", " 42")
    enter(page, "Rounds", "120")
    page.get_by_label("Rounds per step").select_option("50")
    page.wait_for_url("**stride=50")
    assert parse_qs(urlsplit(page.url).query) == parse_qs(urlencode(SETTINGS | {"seed": " 42"}))
    expect(page.get_by_text(f"{NAME}'s policy")).to_be_visible()
    varied = scenario.vary(seed=42, learner="gaussian", rounds=120)
    run = sim.run(varied.vary(solver="uniform:6,exact,exact"))
    press(page, "Step")
    expect_round(page, run, 50)
    press(page, "Reset")
    expect_round(page, run, 0)
    press(page, "Play")
    expect_round(page, run, 120)
    for name in "Step", "Play":
        expect(page.get_by_role("button", name=name)).to_be_disabled()


def test_it_opens_on_the_airport_and_says_that_it_is_an_example(monkeypatch):
    calls = []
    monkeypatch.setattr("sim.dashboard.server.start", lambda served, *_: calls.append(served))
    assert cli("serve").exit_code == 0
    frame = Session(*calls).frame()
    assert (frame["name"], frame["complaint"]) == ("airport", "")
    assert "example" in frame["description"]


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("serve", "--port", taken.getsockname()[1], "--no-browser")
    assert (result.exit_code, "try another --port" in result.stderr) == (2, True)


def test_flags_that_cannot_be_played_are_refused_in_the_terminal():
    with socket.create_server(("127.0.0.1", 0)) as taken:  # so that no server can start
        port = taken.getsockname()[1]
        result = cli("serve", "transport", "--learner", "by_history", "--port", port)
    assert (result.exit_code, "disclosure" in result.stderr) == (2, True)
