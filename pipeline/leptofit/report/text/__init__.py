"""Sentences and the cells of tables, in each language."""
