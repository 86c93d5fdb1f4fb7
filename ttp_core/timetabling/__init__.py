"""Timetabling one track in one direction: thesis chapter 3, and whole timetables beyond it.

`__init__.pyi` lists the public names. Each is imported on first use, so that commands start quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
