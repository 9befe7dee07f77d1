"""The live dashboard, on Mesa's Solara visualisation. Needs the `viz` extra."""
