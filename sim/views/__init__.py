"""How results are shown: as text, plots and pages."""

import lazy_loader

# For `sim.plots`, which should load Matplotlib only when it is used.
__getattr__, _, _ = lazy_loader.attach(__name__, submodules=["plots"])
