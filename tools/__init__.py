"""Commands for those who work on the course. Run them from the checkout: `python -m tools.NAME`."""
