"""The levelized profit margin of a plant, by vintage and belief."""
