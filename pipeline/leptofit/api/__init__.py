"""The public functions, which `leptofit` exports."""
