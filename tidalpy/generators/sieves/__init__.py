"""Xenakis sieves, after Christopher Ariza: periodic sets of integers, played as rhythms, pitches and values."""

from tidalpy.generators.sieves.value import Sieve, metabola, sieve

__all__ = ["Sieve", "metabola", "sieve"]
