"""Draws from a posterior: its modes, a proposal that approximates it, and the ensembles."""
