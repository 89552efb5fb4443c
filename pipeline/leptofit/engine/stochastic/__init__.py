"""A model run on whole individuals, for a batch of particles. Start at `system.py`."""
