import pandas as pd
import pytest

import seqauction as sa
from scenarios.scenario import with_solvers
from sim.environments.rounds import PausedRound, is_seller, with_outsiders
from sim.results.tables.schema import tables_of
from tests.outside_cases import MARKETS, small


def restless(turn):
    """It goes by all that a turn tells, and draws."""
    told = sum(filter(None, turn.prices + turn.winning_bids)) + len(turn.events + turn.winners)
    share = (told + turn.round + turn.rng.random()) % 1
    return None if share < 0.2 else turn.money * share * 0.7


@pytest.mark.parametrize("seats", [[0], [0, 2]])
@pytest.mark.parametrize("kind", MARKETS)
def test_the_same_bids_give_the_same_tables_either_way(kind, seats):
    spec = MARKETS[kind].resolve()
    market = sa.Market(with_outsiders(spec, seats))
    for _ in range(spec.rounds):
        paused = PausedRound(market, market.open_round())
        while not paused.is_over:
            turns = {seat: paused.turn(seat) for seat in seats}
            paused.bid({s: None if is_seller(t) else restless(t) for s, t in turns.items()})

    inside = sa.run(with_solvers(spec, {spec.bidders[seat].name: restless for seat in seats}))
    outside = market.results()
    assert (inside.sales["winner"] == "me").any()
    assert kind != "resale" or inside.resales["price"].notna().any()
    for table in tables_of(spec):
        pd.testing.assert_frame_equal(outside.table(table), inside.table(table), check_exact=True)


@pytest.mark.parametrize("keys", [{"joins": 2}, {"leaves": 5}])
def test_an_outside_seat_must_be_in_every_round(keys):
    with pytest.raises(sa.InputError, match="'me' joins late or leaves"):
        with_outsiders(small(me=keys).resolve(), [0])
