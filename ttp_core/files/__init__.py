"""Readers and writers. A reader returns a problem or raises `InputError`; a writer writes all or nothing.

`__init__.pyi` lists the public names. Each is imported on first use, so that commands start quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
