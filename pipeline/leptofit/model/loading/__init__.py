"""From a file, and those that it extends or includes, to a checked model."""
