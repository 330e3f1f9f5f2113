"""A live-coding pattern server in the style of Tidal."""
