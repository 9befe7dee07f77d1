"""Drawing the market that a `PaperGenerator` and a seed stand for."""

import math

from policies import Bundle, Gaussian
from scenarios.resolving.progress import with_progress
from scenarios.resolving.streams import Stream, stream
from scenarios.schema.generator import PaperGenerator
from scenarios.schema.parts import BidderSpec, Resource
from scenarios.schema.validation import given

_KINDS = ("solver", "learner")


def draw_market(generator: PaperGenerator, seed: int) -> tuple[list[Resource], list[BidderSpec]]:
    rng = stream(seed, Stream.PRIORS)
    sd = math.sqrt(generator.price_variance)
    means = rng.uniform(generator.price_low, generator.price_high, generator.resources)
    resources = [
        Resource(name=f"r{index}", prior=Gaussian(mean, sd), reserve=generator.reserve)
        for index, mean in enumerate(means.tolist())
    ]
    seats = with_progress(range(generator.bidders), "bidders drawn")
    return resources, [_draw_bidder(generator, seed, seat) for seat in seats]


def _draw_bidder(generator: PaperGenerator, seed: int, seat: int) -> BidderSpec:
    rng = stream(seed, Stream.BUNDLES, seat)
    bundles = []
    for _ in range(generator.bundles):
        size = round(rng.normal(generator.size_mean, math.sqrt(generator.size_variance)))
        chosen = rng.permutation(generator.resources)[: max(size, 1)]
        value = max(rng.normal(generator.value_mean, math.sqrt(generator.value_variance)), 0.0)
        bundles.append(Bundle([f"r{index}" for index in sorted(chosen.tolist())], value))
    # Left unset where the generator leaves them so, since the default learner follows `redraw`.
    chosen_kinds = {key: kind for key, kind in given(generator).items() if key in _KINDS}
    return BidderSpec(
        name=f"b{seat}",
        bundles=tuple(bundles),
        endowment=generator.endowment,
        money_value=generator.money_value,
        redraw=generator.redraw,
        prior=generator.prior,
        **chosen_kinds,
    )
