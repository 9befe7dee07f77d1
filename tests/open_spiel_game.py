"""A first-price market's next round as a game for OpenSpiel, with the bidders' policies in it.

Bids go in one after another, unseen. A player is then told who won. Action 0 is a pass, and
action a a bid of a − 1 ticks.
"""

import pyspiel

from tests.reference_games import as_function
from tests.reference_rules import final_worth


def as_open_spiel(model):
    """The game in Gambit's text format, loaded by OpenSpiel's C++ core, and the policy table."""
    spec, problems = model.spec, [bidder.problem for bidder in model.bidders]
    functions, seats = [as_function(bidder) for bidder in model.bidders], range(len(problems))
    names, tick = problems[0].resources, spec.tick
    players = " ".join(f'"p{seat}"' for seat in seats)
    lines, sets, chosen = [f'EFG 2 R "round" {{ {players} }} ""'], [{} for _ in seats], {}

    def grow(winners, bids, pending):
        stage, seat = len(winners), len(pending)
        won = [[t for t, winner in enumerate(winners) if winner == k] for k in seats]
        money = [
            p.endowment - tick * sum(bids[t][k] for t in won[k]) for k, p in enumerate(problems)
        ]
        if stage == len(names):
            pay = (
                final_worth(p, {names[t] for t in won[k]}) + p.money_utility(money[k])
                for k, p in enumerate(problems)
            )
            lines.append(f't "" {len(lines)} "" {{ {" ".join(f"{u:.12f}" for u in pay)} }}')
        elif seat < len(problems):
            label = f"{seat}:{winners}:{[each[seat] for each in bids]}".replace(" ", "")
            number = sets[seat].setdefault(label, len(sets[seat]) + 1)
            actions = range(int(money[seat] / tick) + 2)
            lines.append(f'p "" {seat + 1} {number} "{label}" {{ {_quoted(actions)} }} 0')
            holdings, unseen = tuple(names[t] for t in won[seat]), (None,) * stage
            bid = functions[seat](stage, holdings, money[seat], unseen, unseen)
            chosen[label] = "0" if bid is None else str(round(bid / tick) + 1)
            for action in actions:
                grow(winners, bids, (*pending, action - 1))
        else:
            tied = [k for k in seats if pending[k] == max(pending) >= 0] or [None]
            if len(tied) > 1:
                odds = " ".join(f'"w{k}" 1/{len(tied)}' for k in tied)
                lines.append(f'c "" {len(lines)} "" {{ {odds} }} 0')
            for winner in tied:
                grow((*winners, winner), (*bids, pending), ())

    grow((), (), ())
    game, table = pyspiel.load_efg_game("\n".join(lines) + "\n"), {}
    waiting = [game.new_initial_state()]
    while waiting:
        state = waiting.pop()
        waiting += [state.child(action) for action in state.legal_actions()]
        if state.is_player_node() and (key := state.information_state_string()) not in table:
            wanted = chosen[key.split("-", 3)[3]]
            actions = state.legal_actions()
            table[key] = [(a, float(state.action_to_string(a) == wanted)) for a in actions]
    return game, table


def _quoted(actions):
    return " ".join(f'"{action}"' for action in actions)
