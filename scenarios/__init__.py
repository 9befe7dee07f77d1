"""Describing a market: the schema, file readers, the paper's generator, bundled scenarios."""

from scenarios.loading import load
from scenarios.scenario import ResolvedScenario, Scenario
from scenarios.schema.generator import PaperGenerator
from scenarios.schema.parts import BidderSpec, Redraw, Resource

__all__ = [
    "BidderSpec",
    "PaperGenerator",
    "Redraw",
    "ResolvedScenario",
    "Resource",
    "Scenario",
    "load",
]
