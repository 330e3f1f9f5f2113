"""Instruments, sample banks and the SuperCollider engine."""
