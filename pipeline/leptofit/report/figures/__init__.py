"""Figures of results and of models. `catalogue.py` lists those of a report."""
