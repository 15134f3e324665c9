"""Markups by technology and region, and their sensitivities."""
