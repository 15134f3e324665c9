"""The published tables against what the calculators make of the published inputs."""
