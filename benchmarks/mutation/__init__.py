"""Mutation testing of the oracle, with the shipped vectors and the fuzzer as the only killers."""
