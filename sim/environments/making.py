"""Making the two environments. Their libraries are imported only then, being an extra."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from policies import InputError
from scenarios.loading import Source, load
from sim.environments.episodes import Episodes, Options

if TYPE_CHECKING:
    from sim.environments.gym import AuctionEnv
    from sim.environments.parallel import ParallelAuctionEnv


def gym_env(
    scenario: Source,
    bidder: str | None = None,
    *,
    bids: Literal["discrete", "continuous"] = "discrete",
    rivals: Literal["learning", "frozen"] = "learning",
    warm_up: int = 0,
    max_bid: float | None = None,
    record: bool = False,
) -> "AuctionEnv":
    """One seat of a market, as a Gymnasium environment. It needs the extra `rl`.

    An episode is a round, a step is an auction, and the rewards sum to the bidder's surplus.

    Args:
        scenario: A scenario, a bundled name, or a file.
        bidder: The name of the one whose seat the caller takes. The first by default.
        bids: With "discrete", action 0 passes and action k bids k − 1 ticks. With "continuous",
            an action below 0 passes, and one from 0 to 1 bids that share of `max_bid`.
        rivals: Whether the other seats go on "learning" from round to round, or are "frozen".
        warm_up: How many rounds the scenario's own bidders play first, for rivals to learn from.
        max_bid: The highest bid that an action stands for, in money. By default, the endowment.
        record: Whether to keep every round's tables in memory, for `results`.

    Example:
        >>> import seqauction
        >>> env = seqauction.gym_env("transport", "haulier", rivals="frozen")
        >>> observation, info = env.reset(seed=1)
        >>> observation, reward, terminated, truncated, info = env.step(env.action_for(10))
        >>> reward, observation[env.parts["holdings"]].tolist()
        (-10.0, [1.0, 0.0, 0.0, 0.0, 0.0])
    """
    _require("gymnasium", "gym_env")
    from gymnasium.envs.registration import EnvSpec

    from sim.environments.gym import AuctionEnv

    spec = load(scenario).resolve()
    options = Options(bids=bids, rivals=rivals, warm_up=warm_up, max_bid=max_bid, record=record)
    env = AuctionEnv(Episodes(spec, [spec.seat_of(bidder)], options))
    # From this, `gymnasium.make` and `make_vec` make more of the same.
    arguments = {"scenario": spec, "bidder": bidder, **options._asdict()}
    env.spec = EnvSpec("seqauction/Market-v0", entry_point=f"{__name__}:gym_env", kwargs=arguments)
    return env


def parallel_env(
    scenario: Source,
    bidders: Sequence[str] | None = None,
    *,
    bids: Literal["discrete", "continuous"] = "discrete",
    rivals: Literal["learning", "frozen"] = "learning",
    warm_up: int = 0,
    max_bid: float | None = None,
    record: bool = False,
) -> "ParallelAuctionEnv":
    """Any or all seats of a market, as a PettingZoo parallel environment. It needs the extra `rl`.

    All its agents have the same spaces, so one policy can serve them all.

    Args:
        scenario: A scenario, a bundled name, or a file.
        bidders: The names of those whose seats the caller takes. All by default.
        bids: As for `gym_env`.
        rivals: As for `gym_env`.
        warm_up: As for `gym_env`.
        max_bid: As for `gym_env`. By default, the largest of these bidders' endowments.
        record: As for `gym_env`.

    Example:
        >>> import seqauction
        >>> env = seqauction.parallel_env("transport", ["haulier", "relief"])
        >>> observations, infos = env.reset(seed=1)
        >>> env.step({"haulier": env.action_for(4), "relief": env.action_for(3)})[1]
        {'haulier': -4.0, 'relief': 0.0}
    """
    _require("pettingzoo", "parallel_env")
    from sim.environments.parallel import ParallelAuctionEnv

    spec = load(scenario).resolve()
    if bidders is None:
        seats = list(range(len(spec.bidders)))
    else:
        seats = [
            spec.seat_of(name) for name in ([bidders] if isinstance(bidders, str) else bidders)
        ]
    if not seats or len(set(seats)) < len(seats):
        raise InputError(f"bidders must be one or more distinct names, got {bidders!r:.80}")
    options = Options(bids=bids, rivals=rivals, warm_up=warm_up, max_bid=max_bid, record=record)
    return ParallelAuctionEnv(Episodes(spec, seats, options))


def _require(library: str, function: str) -> None:
    try:
        import_module(library)
    except ImportError:
        raise ImportError(
            f"{function} needs the extra seqauction[rl]; in a checkout of seqauction, run: "
            "pip install '.[rl]'"
        ) from None
