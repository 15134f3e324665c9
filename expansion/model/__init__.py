"""The LP: a ledger, and one short file per feature that writes into it."""
