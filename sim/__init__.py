"""Running markets, measuring them, and showing the results.

The public names are listed in `__init__.pyi`. Each is imported when it is first used, so that
`seqauction --help` loads neither Mesa nor Numba.
"""

import lazy_loader

from sim.former_paths import forward_old_paths

forward_old_paths()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
