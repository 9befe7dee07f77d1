"""A local search for the best candidate, where each run gives only a noisy score.

It is a series of races, each between the best so far and some challengers. In a race all entrants
play the same markets, and after each heat only the best third of the challengers go on, to play
more. So a poor candidate costs one run. No market is used in two heats, so that luck does not last.
"""

import math
from collections.abc import Callable, Sequence
from statistics import fmean

from sim.studies.arrangement.moves import Candidate, Moves

# Plays each candidate in the same so many new markets. A run that fails scores minus infinity.
Heat = Callable[[Sequence[Candidate], int], dict[Candidate, list[float]]]

_CUT = 3  # one challenger in so many survives a heat
_OPENING_SHARE = 0.25  # of the runs
_FINAL_SHARE = 0.15
_FINALISTS = 6
_FEWEST_IN_A_RACE = 12  # runs
_TRIES_FOR_EACH = 20  # challenger, since a small sale has few distinct ones


def search(present: Candidate, moves: Moves, heat: Heat, runs: int) -> Candidate:
    """The best that is found within so many runs. It is the present one unless another beat it."""
    for_opening, for_final = int(_OPENING_SHARE * runs), int(_FINAL_SHARE * runs)
    for_steps = runs - for_opening - for_final
    # More runs buy both more steps and surer ones.
    steps = max(for_steps // max(round(1.5 * math.sqrt(runs)), _FEWEST_IN_A_RACE), 1)

    leaders = [_challenge(present, moves.far_from, heat, for_opening)]
    for _ in range(steps):
        leaders.append(_challenge(leaders[-1], moves.near, heat, for_steps // steps))
    # A step can go downhill by bad luck, so earlier leaders get another chance.
    last, *earlier = dict.fromkeys(reversed(leaders))
    return race(last, earlier[: min(_FINALISTS - 1, _most_challengers(for_final))], heat, for_final)


def _challenge(
    leader: Candidate, propose: Callable[[Candidate], Candidate], heat: Heat, runs: int
) -> Candidate:
    wanted = _most_challengers(runs)
    challengers: list[Candidate] = []
    for _ in range(_TRIES_FOR_EACH * wanted):
        proposed = propose(leader)
        if proposed != leader and proposed not in challengers:
            challengers.append(proposed)
        if len(challengers) == wanted:
            break
    return race(leader, challengers, heat, runs)


def race(leader: Candidate, challengers: Sequence[Candidate], heat: Heat, runs: int) -> Candidate:
    """Successive halving, with the runs shared evenly among the heats. The leader wins ties."""
    if not challengers:
        return leader
    sizes = _heat_sizes(len(challengers))
    scores: dict[Candidate, list[float]] = {each: [] for each in (leader, *challengers)}

    def mean_score(candidate: Candidate) -> float:
        return fmean(scores[candidate])

    for size in sizes:
        entrants = [leader, *challengers[:size]]
        for entrant, own in heat(entrants, runs // len(sizes) // len(entrants)).items():
            scores[entrant] += own
        challengers = sorted(entrants[1:], key=mean_score, reverse=True)
    return max(leader, challengers[0], key=mean_score)


def _heat_sizes(challengers: int) -> list[int]:
    """How many challengers play each heat."""
    sizes = [challengers]
    while sizes[-1] > 1:
        sizes.append(max(sizes[-1] // _CUT, 1))
    return sizes


def _most_challengers(runs: int) -> int:
    """For which each entrant can play at least once in the first heat."""
    count = 0
    while (count + 2) * len(_heat_sizes(count + 1)) <= runs:
        count += 1
    return count
