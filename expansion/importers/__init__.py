"""Other tools' models, turned into cases."""
