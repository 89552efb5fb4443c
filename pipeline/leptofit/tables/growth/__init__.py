"""A dataset that gets new files: how the earlier were read, and what the new ones change."""
