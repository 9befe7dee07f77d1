"""Yardsticks that are computed, not played. Bidders never see them."""
