"""Fits of a model to a region, and what is made of them. Knows nothing of paths or plots.

Start at `methods/`.
"""
