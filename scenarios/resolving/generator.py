"""Drawing the market that a `PaperGenerator` and a seed stand for."""

import math

from policies import Bundle, Gaussian
from scenarios.resolving.progress import with_progress
from scenarios.resolving.streams import Stream, stream
from scenarios.schema.generator import PaperGenerator, bidder_names, resource_names
from scenarios.schema.parts import BidderSpec, Resource
from scenarios.schema.validation import given

_KINDS = ("solver", "learner")


def draw_market(generator: PaperGenerator, seed: int) -> tuple[list[Resource], list[BidderSpec]]:
    rng = stream(seed, Stream.PRIORS)
    sd = math.sqrt(generator.price_variance)
    means = rng.uniform(generator.price_low, generator.price_high, generator.resources)
    reserves = generator.reserves or {}
    resources = [
        Resource(name=name, prior=Gaussian(mean, sd), reserve=reserves.get(name, generator.reserve))
        for name, mean in zip(resource_names(generator), means.tolist(), strict=True)
    ]
    names = bidder_names(generator)
    seats = with_progress(range(generator.bidders), "bidders drawn")
    return resources, [_draw_bidder(generator, seed, seat, names[seat]) for seat in seats]


def _draw_bidder(generator: PaperGenerator, seed: int, seat: int, name: str) -> BidderSpec:
    rng = stream(seed, Stream.BUNDLES, seat)
    bundles, scale = [], (generator.value_scales or {}).get(name, 1.0)
    for _ in range(generator.bundles):
        size = round(rng.normal(generator.size_mean, math.sqrt(generator.size_variance)))
        chosen = rng.permutation(generator.resources)[: max(size, 1)]
        value = max(rng.normal(generator.value_mean, math.sqrt(generator.value_variance)), 0.0)
        bundles.append(Bundle([f"r{index}" for index in sorted(chosen.tolist())], scale * value))
    # Left unset where the generator leaves them so, since the default learner follows `redraw`.
    chosen_kinds = {key: kind for key, kind in given(generator).items() if key in _KINDS}
    for key, by_name in ("solver", generator.solvers), ("learner", generator.learners):
        if by_name and name in by_name:
            chosen_kinds[key] = by_name[name]
    return BidderSpec(
        name=name,
        bundles=tuple(bundles),
        endowment=(generator.endowments or {}).get(name, generator.endowment),
        money_value=(generator.money_values or {}).get(name, generator.money_value),
        redraw=generator.redraw,
        prior=generator.prior,
        **chosen_kinds,
    )
