"""The whole course as a static site that needs no Python, no server and no network."""
