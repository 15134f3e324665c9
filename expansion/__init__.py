"""Capacity expansion whose economics can be checked."""
