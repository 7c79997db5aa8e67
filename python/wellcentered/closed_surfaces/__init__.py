"""Prepares a closed surface for `filling`."""
