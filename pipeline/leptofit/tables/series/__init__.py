"""Tidy rows as series: parts added up, files joined, running totals undone, gaps filled."""
