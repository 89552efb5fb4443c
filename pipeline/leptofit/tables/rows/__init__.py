"""The rows under a header: which are data and which are totals, and their figures."""
