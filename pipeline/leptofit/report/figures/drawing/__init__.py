"""Figures as plain data, and the two ways to draw them: on a page, and by matplotlib."""
