"""What the public names of release 0.3 returned."""

import seqauction as sa
from tests.releases.v0_2 import instances as earlier
from tests.releases.v0_3 import figures

# As docs/architecture.md listed them at the release.
INTERNAL_MEMBERS = {
    *earlier.INTERNAL_MEMBERS,
    *("traits", "floors", "payoffs", "noise", "stage_of", "states_met"),
    *("components", "to_data", "from_data", "depends_on", "stored_keys", "stored_as", "given"),
    *("packed", "gaussians", "moments_after", "rows_met"),
    *("beliefs_depend_on", "price_contexts", "follows_schedule", "first_beliefs", "draw_trial"),
    *("is_built_in", "by_winners", "trial_bids", "makes_trials", "plan_at"),
    *("open_round", "play_round", "register_agent", "deregister_agent", "as_stored", "stored"),
    *("fit", "buyer", "so_far", "limit_with", "opening_state", "outlook", "banked"),
    *("strategies", "kinds", "pays_own_bid"),
}


def instances():
    short = sa.load("transport").vary(rounds=2, tick=1, exploitability_samples=0)
    plan = figures.shortlist_plan()
    return earlier.instances() | {
        "fit_prices()": figures.price_model(),
        "fit_prices().check": figures.price_model().check,
        "fit_prices().check.overall": figures.price_model().check.overall,
        "advise()": plan,
        "replay()": sa.replay(plan, "invented-results"),
        "arrange()": figures.arranged(),
        "private_equilibrium()": figures.private_equilibrium("first-price"),
        "gym_env()": sa.gym_env(short),
        "parallel_env()": sa.parallel_env(short),
    }
