"""The market in the hands of Mesa's own tools. CI runs this on both Mesa versions."""

import copy
import gc
import inspect
import pickle
import weakref

import mesa
import numpy as np
import pandas as pd
import pytest

import scenarios
import sim
from agents import Bidder
from agents.learners.names import LEARNERS
from policies import Bundle, InputError, Problem
from tests.helpers import assert_same_tables, bidder, market

SHORT = scenarios.load("paper").vary(rounds=6)


def stepped(model, rounds):
    for _ in range(rounds):
        model.step()
    return model


def test_seed_and_rng_replace_the_scenarios_seed():
    expected = sim.run(SHORT.vary(seed=4))
    for keys in {"seed": 4}, {"rng": 4}, {"rng": np.int64(4)}:
        assert_same_tables(stepped(sim.Market(SHORT, **keys), 6).results(), expected)
    drawn = [sim.Market(SHORT, rng=np.random.default_rng(k)).spec.seed for k in (1, 1, 2)]
    assert drawn[0] == drawn[1] != drawn[2]
    with pytest.raises(InputError, match="one of seed and rng"):
        sim.Market(SHORT, seed=1, rng=1)
    with pytest.raises(TypeError, match="sede"):
        sim.Market(SHORT, sede=1)


@pytest.mark.parametrize("how", ["seed", "rng"])
def test_batch_run_gives_each_seeds_rounds(how):
    parameters, options = {"scenario": [SHORT], how: [1, 2]}, {}
    if how == "rng" and "rng" in inspect.signature(mesa.batch_run).parameters:
        options["rng"] = parameters.pop("rng")
    rows = mesa.batch_run(
        sim.Market, parameters, data_collection_period=1, display_progress=False, **options
    )
    revenues = [own["revenue"].tolist() for _, own in pd.DataFrame(rows).groupby(how)]
    assert revenues == [sim.run(SHORT.vary(seed=k)).rounds["revenue"].tolist() for k in (1, 2)]
    assert revenues[0] != revenues[1]


def test_a_removed_bidder_leaves_and_the_optimum_follows():
    high, low = bidder("high", {"a": 9}), bidder("low", {"a": 5})
    model = stepped(sim.Market(market("a", high, low)), 3)
    model.bidders[0].remove()
    run = stepped(model, 7).results()
    assert run.rounds["optimal_welfare"].tolist() == [9] * 3 + [5] * 7
    assert_same_tables(run, sim.run(market("a", bidder("high", {"a": 9}, leaves=4), low)))
    assert sim.explain(run, 8).bidder == "low"


def test_a_bidder_removed_at_the_start_never_plays():
    model = sim.Market("transport")
    model.bidders[0].remove()
    assert set(stepped(model, 2).results().outcomes["bidder"]) == {"relief", "surveyor"}


class Generous(Bidder):
    def bid(self, turn):
        return 8


def test_an_agent_added_later_has_its_own_id_and_a_bidder_plays():
    model = stepped(sim.Market(market("a", bidder("old", {"a": 5}))), 2)
    mesa.Agent(model)
    Generous(model, "new", Problem(["a"], [Bundle(["a"], 9)], 10, tick=0.5))
    assert [agent.unique_id for agent in model.agents] == [1, 2, 3]
    run = stepped(model, 2).results()
    assert run.sales["winner"].tolist() == ["old", "old", "new", "new"]
    assert run.rounds["optimal_welfare"].tolist() == [5, 5, 9, 9]
    assert [each.solver for each in run.summary.bidders] == ["exact", "Generous"]


def test_a_newcomer_with_another_tick_is_refused():
    model = sim.Market(market("a", bidder("old", {"a": 5})))
    Generous(model, "new", Problem(["a"], [Bundle(["a"], 9)], 10, tick=1))
    with pytest.raises(InputError, match="'new': its problem needs the market's tick"):
        model.step()


@pytest.mark.parametrize("clone", [lambda m: pickle.loads(pickle.dumps(m)), copy.deepcopy])
def test_a_stepped_market_pickles_and_plays_on_identically(clone):
    draw = {"distribution": "uniform", "low": 0.5, "high": 1}
    everyone = [bidder(name, {"ab": 9, "c": 4}, learner=name) for name in LEARNERS]
    others = bidder("dice", {"a": 6}, solver="random", redraw=draw)
    model = stepped(sim.Market(market("abc", *everyone, others, disclosure="named")), 4)
    twin = clone(model)
    assert_same_tables(stepped(twin, 6).results(), stepped(model, 6).results())
    assert (twin.steps, twin.running, type(twin)().spec) == (10, False, model.spec)
    assert mesa.Agent(twin).unique_id == len(model.agents) + 1


@pytest.mark.filterwarnings("ignore")
def test_solaraviz_resets_to_the_same_market():
    import ipyvuetify
    import solara
    from mesa.visualization import SolaraViz

    model = solara.reactive(stepped(sim.Market("transport", seed=9), 2))
    layout = solara.AppLayout(children=[SolaraViz(model, components=[])])
    _, page = solara.render(layout, handle_error=False)
    page.find(ipyvuetify.Btn, children=["Reset"]).widget.click()
    page.close()
    assert (model.value.round, model.value.spec) == (0, sim.Market("transport", seed=9).spec)
    assert sim.Market().spec == scenarios.load("paper").resolve()


def test_a_finished_market_is_freed():
    reference = weakref.ref(stepped(sim.Market("transport"), 1))
    gc.collect()
    assert reference() is None
