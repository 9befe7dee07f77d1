import socket

from playwright.sync_api import expect

import scenarios
import sim
from scenarios.loading import bundled
from tests.helpers import COMMAND, free_port, is_listening, started, wait_until

NAME = "<script>alert(1)</script><img src=x onerror=alert(1)>"

expect.set_options(timeout=60_000)


def choose(page, label, option):
    page.locator(".v-select", has=page.get_by_text(label, exact=True)).click()
    page.get_by_role("option", name=option, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def expect_round(page, scenario, round):
    expect(page.locator(".status")).to_contain_text(f"Round {round} of")
    if round:
        run = sim.run(scenario.vary(rounds=round))
        last = run.rounds.iloc[-1]
        expect(page.locator(".status")).to_contain_text(f"efficiency {last['efficiency']:.1%}")
        expect(page.locator(".status")).to_contain_text(f"revenue {last['revenue']:g}")
        winners = run.table("sales", round)["winner"].fillna("unsold").tolist()
        expect(page.locator("td:nth-child(2)")).to_have_text(winners)


def test_the_dashboard_shows_what_the_library_computes(page, tmp_path):
    path, port = tmp_path / "market.toml", free_port()
    path.write_text(bundled()["transport"].replace('"haulier"', f'"{NAME}"'))
    with started(*COMMAND, "serve", path, "--port", port, "--no-browser") as server:
        wait_until(lambda: is_listening(port))
        page.goto(f"http://127.0.0.1:{port}")
        scenario = scenarios.load(path)
        for round in range(3):
            expect_round(page, scenario, round)
            press(page, "Step")
        expect_round(page, scenario, 3)
        choose(page, "Bidder to inspect", "relief")
        expect(page.get_by_text("relief's policy")).to_be_visible()
        choose(page, "Bidder to inspect", NAME)
        expect(page.get_by_text(f"{NAME}'s policy")).to_be_visible()

        choose(page, "Scenario", "paper")
        expect(page.get_by_text("5 bidders")).to_be_visible()
        choose(page, "Learner", "gaussian")
        choose(page, "Solver", "uniform:6")
        for typed, shown in ("seven", "must be a whole number"), (" 42", "seed 42"):
            page.get_by_label("Seed").fill(typed)
            page.get_by_label("Seed").press("Enter")
            expect(page.get_by_text(shown)).to_be_visible()
        choose(page, "Rounds per step", "50")
        scenario = scenarios.load("paper").vary(seed=42, learner="gaussian", solver="uniform:6")
        press(page, "Step")
        expect_round(page, scenario, 50)
        press(page, "Reset")
        expect_round(page, scenario, 0)
        press(page, "▶")
        expect_round(page, scenario, 300)  # the settings survived the reset

        page.goto("about:blank")
        server.kill()
        assert "Traceback" not in server.communicate()[1]


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        with started(*COMMAND, "serve", "--port", taken.getsockname()[1], "--no-browser") as server:
            assert "try another --port" in server.communicate()[1]
        assert server.returncode == 2
