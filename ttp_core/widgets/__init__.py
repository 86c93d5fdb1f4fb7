"""The `Stepper` replays an algorithm; a `Playground` lets the reader take over. Each topic adds its own.

`__init__.pyi` lists the public names. Each is imported on first use, so that a lesson loads only its own.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
