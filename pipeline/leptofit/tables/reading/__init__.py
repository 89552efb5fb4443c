"""A sheet in whatever shape people keep it, as a tidy frame.

`header` finds the table in it; `roles` and `plan` decide what each column is; `body`, `values`,
`spans` and `places` turn cells into values; `reader` joins them.
"""
