"""Describing a market: the schema, file readers, the paper's generator, bundled scenarios."""

from scenarios.generator import PaperGenerator
from scenarios.loading import load
from scenarios.parts import BidderSpec, Redraw, Resource
from scenarios.scenario import ResolvedScenario, Scenario

__all__ = [
    "BidderSpec",
    "PaperGenerator",
    "Redraw",
    "ResolvedScenario",
    "Resource",
    "Scenario",
    "load",
]
