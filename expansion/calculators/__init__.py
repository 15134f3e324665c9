"""The published methods on users' files: each calculator reads its input and returns an Answer."""
