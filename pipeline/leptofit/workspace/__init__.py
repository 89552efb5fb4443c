"""A user's folder: its paths and settings, safe writes, and the cache of fits."""
