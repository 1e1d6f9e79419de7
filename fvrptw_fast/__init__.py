"""Vehicle routing with time windows under triangular fuzzy travel times.

The names in `__init__.pyi` are the public interface. The modules behind them are private.
"""

import lazy_loader

# Each name is loaded on first use, so that `fvrptw --help` pays for neither NumPy nor Numba.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
