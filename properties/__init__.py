"""What must hold: comparison, invariants, generation, shrinking, proofs and seeded faults."""
