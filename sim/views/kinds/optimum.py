"""The best possible allocation."""

from sim.theory.optimum import Optimum
from sim.views.text.listings import Listing, names
from sim.views.text.numbers import computed, told_apart
from sim.views.text.phrases import one_draw


def finding(best: Optimum) -> str:
    clearing = {
        True: "Item prices that clear this market exist.",
        False: "No item prices clear this market, which makes it harder to settle.",
        None: "Whether item prices can clear this market is not known.",
    }[best.clearing_prices]
    drawn = one_draw(best.one_draw)
    if best.proven:
        return f"The optimal welfare is {computed(best.welfare)}, proven. {clearing}{drawn}"
    bound = "the LP bound" if best.relaxation_solved else "that upper bound"
    least, most = told_apart(best.welfare, best.upper_bound)
    _, benchmark = told_apart(best.welfare, best.relaxation)
    return (
        f"The optimum was not proven in time: it lies between {least} and {most}. Efficiency is "
        f"measured against {bound}, {benchmark}, and so is understated. {clearing}{drawn}"
    )


def listings(best: Optimum) -> list[Listing]:
    rows = [(name, names(resources, 60)) for name, resources in best.allocation.items()]
    title = "Optimal allocation" if best.proven else "Best allocation found"
    explained = {"welfare": "The sum of the bidders' values for what they hold."}
    return [Listing(title, ("bidder", "resources"), rows, left=2, meanings=explained)]
