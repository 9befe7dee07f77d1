"""The parts of a round: who plays, the auction rule, the ledger, and the measures."""
