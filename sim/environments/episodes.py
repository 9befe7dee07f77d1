"""Rounds as episodes: all that the two environments share. It needs neither of their libraries."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from numbers import Integral, Real
from typing import Any, NamedTuple

from agents import Turn
from policies import InputError
from policies.errors import unknown
from policies.problem.money import to_ticks
from scenarios import ResolvedScenario
from scenarios.schema.limits import MAX_MONEY
from scenarios.schema.validation import changed
from sim.environments.actions import ACTIONS, BidOffer
from sim.environments.observations import Observer, Vector
from sim.environments.rivals import Learned, freeze, learned_in, warmed_up, with_learned
from sim.environments.rounds import PausedRound, with_outsiders
from sim.market import Market
from sim.results.run import Run

_RIVALS = ("learning", "frozen")


class Options(NamedTuple):
    """As `gym_env` describes them."""

    bids: str
    rivals: str
    warm_up: int
    max_bid: float | None
    record: bool


class Step(NamedTuple):
    """What one seat is told."""

    observation: Vector
    reward: float
    info: dict[str, Any]


class Episodes:
    """A market whose rounds are played one after another, with these seats played from outside."""

    def __init__(self, spec: ResolvedScenario, seats: Sequence[int], options: Options) -> None:
        _check(options)
        self.spec, self.seats, self._options = spec, seats, options
        self._seated = with_outsiders(spec, seats)
        problems = [spec.problem_at(seat)[0] for seat in seats]
        most = max(problem.levels - 1 for problem in problems)
        if options.max_bid is not None:
            most = to_ticks(options.max_bid, spec.tick)
        self.actions = ACTIONS[options.bids](spec.tick, most)
        self.observer = Observer(spec, problems, self.actions.max_bid)

        rivals = [seat for seat in range(len(spec.bidders)) if seat not in seats]
        self._rivals = frozenset(rivals)
        self._frozen = self._rivals if options.rivals == "frozen" else frozenset()
        self._warmed_up = warmed_up(spec, options.warm_up)
        self._round: PausedRound | None = None
        self._turns: dict[int, Turn] = {}
        self._rewarded: dict[int, float] = {}  # in this round so far
        self.is_seeded = False
        self._start_afresh(spec.seed)  # so that a market which cannot be played is refused now

    @property
    def is_over(self) -> bool:
        return self._round is None or self._round.is_over

    def seed(self, seed: int) -> None:
        """Rivals forget all but the warm-up, and every draw follows from this seed."""
        self._start_afresh(seed % 2**63)
        self.is_seeded = True

    def reset(self) -> dict[int, Step]:
        """Open the next round. In one that is not over yet, the outsiders pass to the end."""
        while self._round is not None and not self._round.is_over:
            self._round.bid(dict.fromkeys(self.seats))
        for seat, memory in self._frozen_memories.items():
            self._market.bidders[seat].memory = deepcopy(memory)
        self._round = None
        lineup = self._market.open_round()
        self._round = PausedRound(
            self._market, lineup, frozen=self._frozen, logged=self._options.record
        )
        self._rewarded = dict.fromkeys(self.seats, 0.0)
        return {seat: self._step_for(self._round, seat, {}) for seat in self.seats}

    def step(self, actions: Mapping[int, Any]) -> dict[int, Step]:
        """Hold one auction. After a faulty action nothing has changed, and it can be held again."""
        if self._round is None or self._round.is_over:
            raise InputError("no round is under way: call reset, and then step")
        offers = {seat: self._offer(seat, actions[seat]) for seat in self.seats}
        for seat, offer in offers.items():
            self.observer.note(self._turns[seat], offer.bid)
        self._round.bid({seat: offer.bid for seat, offer in offers.items()})
        return {
            seat: self._step_for(self._round, seat, {"bid": offer.bid, "cut": offer.cut})
            for seat, offer in offers.items()
        }

    def turn(self, seat: int) -> Turn:
        if self._round is None:
            raise InputError("no round has been opened: call reset first")
        return self._turns[seat]

    def results(self) -> Run:
        if not self._options.record:
            raise InputError("no tables were kept: make the environment with record=True")
        if not self.is_over:
            raise InputError("a round is under way: step to its end, and then ask for the tables")
        return self._market.results()

    def learned(self) -> Learned:
        """What rivals know now. The outside seats' own bidders know only the warm-up."""
        now = learned_in(self._market, self._rivals - self._frozen)
        rounds_over = now.rounds if self.is_over else now.rounds - 1
        return Learned(rounds_over, self._warmed_up.snapshots | now.snapshots)

    def __getstate__(self) -> dict[str, Any]:
        """A round that is under way cannot be copied, so a copy goes on with `reset`."""
        # Its tables would lack that round, and so it starts afresh.
        has_gap = self._options.record and not self.is_over
        return vars(self) | {"_round": None, "is_seeded": self.is_seeded and not has_gap}

    def _start_afresh(self, seed: int) -> None:
        self._round = None
        self._market = Market(changed(self._seated, seed=seed))
        with_learned(self._market, self._warmed_up, self._rivals)
        self._frozen_memories = freeze(self._market, self._frozen)

    def _offer(self, seat: int, action: Any) -> BidOffer:
        try:
            return self.actions.offer(action, self._turns[seat])
        except InputError as error:
            raise InputError(f"bidder {self.spec.bidders[seat].name!r}: {error}") from None

    def _step_for(self, paused: PausedRound, seat: int, info: dict[str, Any]) -> Step:
        turn = self._turns[seat] = paused.turn(seat)
        surplus = paused.surplus(seat)
        reward, self._rewarded[seat] = surplus - self._rewarded[seat], surplus
        info["round"] = turn.round
        mask = self.actions.mask(turn)
        if mask is not None:
            info["action_mask"] = mask
        if paused.is_over:
            seen = paused.seen(seat)
            info["surplus"] = surplus
            info["auctions"] = dict(seen.auctions)
            if seen.named:
                info["named"] = dict(seen.named)
        return Step(self.observer.observe(turn), reward, info)


def _check(options: Options) -> None:
    for key, value, known in ("bids", options.bids, ACTIONS), ("rivals", options.rivals, _RIVALS):
        if not isinstance(value, str) or value not in known:
            raise InputError(f"{key}: {unknown('choice', value, known)}")
    warm_up, max_bid = options.warm_up, options.max_bid
    if isinstance(warm_up, bool) or not isinstance(warm_up, Integral) or warm_up < 0:
        raise InputError(f"warm_up must be a whole number of rounds, or 0; got {warm_up!r:.80}")
    if max_bid is not None and not (isinstance(max_bid, Real) and 0 < max_bid <= MAX_MONEY):
        raise InputError(f"max_bid must be an amount of money above 0, got {max_bid!r:.80}")
    if options.record and warm_up:
        raise InputError("record does not go with warm_up: the tables would lack those rounds")
