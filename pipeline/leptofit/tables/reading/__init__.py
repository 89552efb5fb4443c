"""A table in whatever shape people keep it, as a tidy frame.

`block` reads one part, by way of `records` and the others; `reader` joins the parts.
"""
