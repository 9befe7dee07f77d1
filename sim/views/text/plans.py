"""A buyer's plan in words, for the terminal and the bid sheet alike."""

from policies.display import clipped
from policies.problem.traits import Trait
from sim.buying.advice.buyer import Lot
from sim.buying.advice.caps import Cap
from sim.buying.advice.plan import Plan
from sim.views.text.listings import counted, names
from sim.views.text.numbers import chance, computed, in_full, is_missing, number


def in_cents(amount: float | None, beside: float = 0.0) -> str:
    """A value, a price or a sum of them. `beside` is as for `number`."""
    if amount is None or not abs(amount) >= 1:
        return number(amount, 6, beside=beside)
    return in_full(round(amount, 2))


def limit_in_brief(limit: float | None) -> str:
    """In full, since a limit must never be rounded up."""
    return "no bid" if is_missing(limit) else in_full(limit)


def roughly(amount: float, beside: float = 0.0) -> str:
    """A forecast, to the three digits that it deserves."""
    return number(float(f"{amount:.3g}"), 3, beside=beside)


def likely_prices(lot: Lot) -> str:
    return f"{roughly(lot.low)} to {roughly(lot.high)}" if lot.sold_chance else "–"


def cap_label(cap: Cap) -> str:
    return "in all" if cap.group is None else clipped(cap.group, 40)


def is_ascending(plan: Plan) -> bool:
    return Trait.PAYS_RIVAL_BID in plan.problem.traits


def terms(plan: Plan) -> str:
    buyer = plan.buyer
    who = f"{clipped(buyer.name)}: " if buyer.name else ""
    parts = [f"{who}{counted(len(buyer.lots), 'lot')}", f"a budget of {in_full(buyer.budget)}"]
    if buyer.premium:
        parts.append(f"a premium of {computed(100 * buyer.premium)}%")
    if buyer.caps:
        caps = ", ".join(f"{cap.at_most} {cap_label(cap)}" for cap in buyer.caps)
        parts.append(f"at most {caps}")
    rule = "the price at which the last rival stops" if is_ascending(plan) else "your own bid"
    return f"{'; '.join(parts)}. You pay {rule}."


def progress(plan: Plan) -> str:
    won = [clipped(name, 40) for name in plan.so_far.won]
    if not won:
        return "" if len(plan.so_far.to_come) == len(plan.buyer.lots) else "So far you won nothing."
    left = in_cents(plan.buyer.budget - plan.spent, beside=plan.spent)
    return f"So far you won {names(won, 20)} for {in_cents(plan.spent)}, which leaves {left}."


def expectations(plan: Plan) -> str:
    budget = plan.buyer.budget
    surplus, spending = (
        roughly(plan.expected_surplus, budget),
        roughly(plan.expected_spending, budget),
    )
    if plan.next_lot is None:
        return f"Your surplus is {in_cents(plan.expected_surplus, beside=plan.spent)}."
    said = [f"Expect to spend {spending} in all, for a surplus of {surplus}, on average."]
    if not plan.so_far.won:
        said.append(f"The chance of going home with nothing is {chance(plan.chance_of_nothing)}.")
    if not plan.problem.additive:
        said.append(
            f"The chance of ending with no whole bundle is {chance(plan.outlook.no_bundle)}."
        )
    return " ".join(said)
